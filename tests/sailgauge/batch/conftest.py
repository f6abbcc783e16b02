import pytest

from tests.sailgauge.batch.doubles import stand_in


@pytest.fixture
def measured(monkeypatch):
    """The names that the stand-in for the pipeline was given."""
    return stand_in(monkeypatch)
