import pytest

from tests.sails import saved


@pytest.fixture
def spec(samples):
    return samples / "spec.toml"


@pytest.fixture
def save(tmp_path):
    return lambda *photos: saved(tmp_path / f"{len(list(tmp_path.iterdir()))}.json", *photos)
