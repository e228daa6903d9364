import pytest
from hypothesis import HealthCheck, settings

from large_ways import treat_as_large

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("seeded"), derandomize=False, max_examples=5000)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _no_configuration_from_above(tmp_path_factory):
    """An empty configuration above every `tmp_path` hides any that lies above the temp folder."""
    (tmp_path_factory.getbasetemp() / "meshlint.toml").touch()


@pytest.fixture(params=["small", "large"])
def both_ways(request, monkeypatch):
    """Runs a test twice: with the short cuts for small input, and with the blocks and threads for large input."""
    if request.param == "large":
        treat_as_large(monkeypatch)
