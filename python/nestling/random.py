"""Random values that are drawn for each node or connection, from the kernel's `rng_seed`."""

from ._parameter import CreateParameter, Parameter

__all__ = ["exponential", "lognormal", "normal", "uniform", "uniform_int"]


def uniform(min: float = 0.0, max: float = 1.0) -> Parameter:
    """Uniform on [min, max)."""
    return CreateParameter("uniform", {"min": float(min), "max": float(max)})


def uniform_int(max: int) -> Parameter:
    """The whole numbers from 0 to max - 1, equally likely."""
    return CreateParameter("uniform_int", {"max": max})


def normal(mean: float = 0.0, std: float = 1.0) -> Parameter:
    """Gaussian."""
    return CreateParameter("normal", {"mean": float(mean), "std": float(std)})


def lognormal(mean: float = 0.0, std: float = 1.0) -> Parameter:
    """The exponential of a Gaussian; `mean` and `std` are those of the Gaussian."""
    return CreateParameter("lognormal", {"mean": float(mean), "std": float(std)})


def exponential(beta: float = 1.0) -> Parameter:
    """Exponential with mean `beta`."""
    return CreateParameter("exponential", {"beta": float(beta)})
