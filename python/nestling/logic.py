"""Choosing between Parameters."""

from ._parameter import Parameter, combine

__all__ = ["conditional"]


def conditional(condition: Parameter, param_if_true: Parameter | float, param_if_false: Parameter | float) -> Parameter:
    """The second argument where `condition` is not zero, else the third."""
    return combine("conditional", condition, param_if_true, param_if_false)
