import pytest


@pytest.fixture
def nest():
    """nestling with a fresh kernel."""
    import nestling

    nestling.ResetKernel()
    nestling.verbosity = nestling.VerbosityLevel.INFO  # As in NEST, ResetKernel leaves it.
    return nestling
