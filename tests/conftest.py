import pytest


@pytest.fixture
def nest():
    """nestling with a fresh kernel."""
    import nestling

    nestling.ResetKernel()
    return nestling
