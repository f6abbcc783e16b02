import pytest


@pytest.fixture(scope="session")
def polar(samples):
    return samples / "navigation" / "cruiser.pol"


@pytest.fixture
def refused(cli):
    """Run a command that must end with one line on standard error, and return the line."""

    def run(*args):
        result = cli(*args)
        assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
        return result.err

    return run
