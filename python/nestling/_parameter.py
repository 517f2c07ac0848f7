"""Expressions that the kernel evaluates anew for each node or connection."""

from __future__ import annotations

import numbers
from collections.abc import Mapping, Sized
from typing import Any

from . import _core
from ._kernel import kernel
from ._missing import lacks


class Parameter:
    """A value, usually random, that is drawn for each node or connection that it is given to.

    Make one with `nest.random` or `CreateParameter`, and combine them by arithmetic, comparisons (which give 0 or 1),
    `nest.math` and `nest.logic`. Each use of a Parameter in an expression is a draw of its own.
    """

    def __init__(self, expression: _core.Parameter) -> None:
        if not isinstance(expression, _core.Parameter):
            raise TypeError("a Parameter comes from nest.random or CreateParameter")
        self._expression = expression

    def __add__(self, other: Parameter | float) -> Parameter:
        return combine("+", self, other)

    def __radd__(self, other: float) -> Parameter:
        return combine("+", other, self)

    def __sub__(self, other: Parameter | float) -> Parameter:
        return combine("-", self, other)

    def __rsub__(self, other: float) -> Parameter:
        return combine("-", other, self)

    def __mul__(self, other: Parameter | float) -> Parameter:
        return combine("*", self, other)

    def __rmul__(self, other: float) -> Parameter:
        return combine("*", other, self)

    def __truediv__(self, other: Parameter | float) -> Parameter:
        return combine("/", self, other)

    def __rtruediv__(self, other: float) -> Parameter:
        return combine("/", other, self)

    def __pow__(self, exponent: float) -> Parameter:
        return combine("pow", self, float(exponent))

    def __pos__(self) -> Parameter:
        return self

    def __neg__(self) -> Parameter:
        return combine("*", self, -1)

    def __lt__(self, other: Parameter | float) -> Parameter:
        return combine("<", self, other)

    def __le__(self, other: Parameter | float) -> Parameter:
        return combine("<=", self, other)

    def __eq__(self, other: Parameter | float) -> Parameter:  # type: ignore[override]
        return combine("==", self, other)

    def __ne__(self, other: Parameter | float) -> Parameter:  # type: ignore[override]
        return combine("!=", self, other)

    def __ge__(self, other: Parameter | float) -> Parameter:
        return combine(">=", self, other)

    def __gt__(self, other: Parameter | float) -> Parameter:
        return combine(">", self, other)

    def __deepcopy__(self, memo: object) -> Parameter:
        return self

    def GetValue(self) -> float:
        """Draw one value."""
        return kernel.draw(self._expression)

    def is_spatial(self) -> bool:
        """Whether the value depends on positions, which it never does in nestling."""
        return False

    def apply(self, spatial_nc: Sized, positions: Any = None) -> tuple[float, ...]:
        """Draw one value for each node."""
        if positions is not None:
            raise lacks("spatial networks", "Parameter.apply with positions")
        return tuple(self.GetValue() for _ in range(len(spatial_nc)))


def _expression_of(operand: Parameter | float) -> _core.Parameter:
    if isinstance(operand, Parameter):
        return operand._expression
    if isinstance(operand, numbers.Real):
        return _core.Parameter(float(operand))
    raise NotImplementedError(f"a Parameter combines with numbers and Parameters, not with {type(operand).__name__}")


def combine(operation: str, *operands: Parameter | float) -> Parameter:
    return Parameter(_core.Parameter.apply(operation, *map(_expression_of, operands)))


def CreateParameter(parametertype: str, specs: Mapping[str, Any]) -> Parameter:
    """Make a Parameter by name.

    The types and their keys are "constant" (value), "uniform" (min, max), "uniform_int" (max), "normal" (mean, std),
    "lognormal" (mean, std) and "exponential" (beta).
    """
    return Parameter(_core.Parameter.make(parametertype, specs))
