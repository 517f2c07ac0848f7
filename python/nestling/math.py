"""Functions of Parameters."""

from ._parameter import Parameter, combine

__all__ = ["cos", "exp", "max", "min", "redraw", "sin"]


def exp(parameter: Parameter) -> Parameter:
    """e to the power of each value."""
    return combine("exp", parameter)


def sin(parameter: Parameter) -> Parameter:
    """The sine of each value, taken as radians."""
    return combine("sin", parameter)


def cos(parameter: Parameter) -> Parameter:
    """The cosine of each value, taken as radians."""
    return combine("cos", parameter)


def min(parameter: Parameter, value: float) -> Parameter:
    """Clip from above at `value`."""
    return combine("min", parameter, float(value))


def max(parameter: Parameter, value: float) -> Parameter:
    """Clip from below at `value`."""
    return combine("max", parameter, float(value))


def redraw(parameter: Parameter, min: float, max: float) -> Parameter:
    """Draw again until the value lies in [min, max]. A thousand misses in a row are an error."""
    return combine("redraw", parameter, float(min), float(max))
