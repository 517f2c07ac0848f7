import pytest


@pytest.fixture
def nest(tmp_path, monkeypatch):
    """The API of NEST 2 with a fresh kernel, in an empty folder."""
    import nestling.v2

    monkeypatch.chdir(tmp_path)
    nestling.v2.ResetKernel()
    return nestling.v2
