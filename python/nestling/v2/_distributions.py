"""NEST 2's `{"distribution": ...}` dictionaries."""

import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import math as parameter_math
from .. import random
from .._kernel import kernel
from .._parameter import Parameter
from ..NESTErrors import BadParameterValue, BadProperty, UnaccessedDictionaryEntry
from ._ledger import ledger

_DEFAULTS: dict[str, dict[str, float]] = {
    "binomial": {"n": 1, "p": 0.5},
    "exponential": {"lambda": 1.0},
    "gamma": {"order": 1.0, "scale": 1.0},
    "gsl_binomial": {"n": 1, "p": 0.5},
    "lognormal": {"mu": 0.0, "sigma": 1.0},
    "normal": {"mu": 0.0, "sigma": 1.0},
    "poisson": {"lambda": 0.0},
    "uniform": {"low": 0.0, "high": 1.0},
    "uniform_int": {"low": 0, "high": 0},
}
_REDRAWN, _MOVED = "_clipped", "_clipped_to_boundary"
_MOST_REDRAWS = 1000


def numpy_stream() -> np.random.Generator:
    """Random numbers that follow from the kernel's seed, for what the kernel cannot draw."""
    state = ledger()
    state.numpy_streams += 1
    return np.random.default_rng([kernel.get_kernel_value("rng_seed"), state.numpy_streams])


class Distribution:
    def __init__(self, key: str, specification: Mapping[str, Any]) -> None:
        name = specification.get("distribution")
        self._context = f"Connect: the distribution {name!r} of {key}"
        self._name = str(name).removesuffix(_MOVED).removesuffix(_REDRAWN)
        self._clipping = str(name).removeprefix(self._name)
        if self._name not in _DEFAULTS or (self._clipping and self._name.startswith("uniform")):
            raise BadProperty(f"{self._context} must be one of {', '.join(_DEFAULTS)}, or a clipped form")
        self._values = _DEFAULTS[self._name] | ({"low": -math.inf, "high": math.inf} if self._clipping else {})
        for each, value in specification.items():
            if each == "distribution":
                continue
            if each not in self._values:
                raise UnaccessedDictionaryEntry(f'{self._context} has no "{each}", only {", ".join(self._values)}')
            if not isinstance(value, numbers.Real) or math.isnan(value):
                raise BadParameterValue(f"{self._context} needs a number for {each}, got {value!r}")
            self._values[each] = float(value)
        self._check()

    def _check(self) -> None:
        values = self._values
        counts = {"uniform_int": ("low", "high"), "binomial": ("n",), "gsl_binomial": ("n",)}.get(self._name, ())
        rules = {
            "low <= high": values.get("low", 0) <= values.get("high", 0),
            "sigma >= 0": values.get("sigma", 0) >= 0,
            "lambda > 0": self._name != "exponential" or values["lambda"] > 0,
            f"whole numbers for {' and '.join(counts)}": all(float(values[key]).is_integer() for key in counts),
        }
        for rule, holds in rules.items():
            if not holds:
                raise BadParameterValue(f"{self._context} needs {rule}, got {values}")

    def parameter(self) -> Parameter | float | None:
        """The same distribution for the kernel to draw from, if it can."""
        values = self._values
        match self._name:
            case "uniform" | "uniform_int" if values["low"] == values["high"]:
                return values["low"]
            case "uniform":
                return random.uniform(values["low"], values["high"])
            case "uniform_int":
                return random.uniform_int(int(values["high"] - values["low"]) + 1) + values["low"]
            case "normal" | "lognormal" if values["sigma"] == 0:
                constant = random.uniform() * 0 + values["mu"]
                drawn = constant if self._name == "normal" else parameter_math.exp(constant)
            case "normal":
                drawn = random.normal(values["mu"], values["sigma"])
            case "lognormal":
                drawn = random.lognormal(values["mu"], values["sigma"])
            case "exponential":
                drawn = random.exponential(1 / values["lambda"])
            case _:
                return None
        if self._clipping == _REDRAWN:
            return parameter_math.redraw(drawn, values["low"], values["high"])
        if self._clipping == _MOVED:
            return parameter_math.min(parameter_math.max(drawn, values["low"]), values["high"])
        return drawn

    def _unclipped(self, stream: np.random.Generator, count: int) -> np.ndarray:
        values = self._values
        try:
            if self._name == "gamma":
                return stream.gamma(values["order"], values["scale"], count)
            if self._name == "poisson":
                return stream.poisson(values["lambda"], count).astype(float)
            return stream.binomial(int(values["n"]), values["p"], count).astype(float)
        except (ValueError, OverflowError) as error:
            raise BadParameterValue(f"{self._context} cannot have {values}: {error}") from None

    def draw(self, stream: np.random.Generator, count: int) -> np.ndarray:
        """Values of a distribution that has no `parameter`."""
        drawn = self._unclipped(stream, count)
        low, high = self._values.get("low", -math.inf), self._values.get("high", math.inf)
        if self._clipping != _REDRAWN:
            return np.asarray(np.clip(drawn, low, high))
        outside = np.arange(count)
        for _ in range(_MOST_REDRAWS):
            outside = outside[(drawn[outside] < low) | (drawn[outside] > high)]
            if not outside.size:
                return drawn
            drawn[outside] = self._unclipped(stream, outside.size)
        raise BadParameterValue(f"{self._context} missed [{low}, {high}] {_MOST_REDRAWS} times in a row")
