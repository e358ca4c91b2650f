from contextlib import ExitStack

import pytest
from fastapi.testclient import TestClient

from service.app import create_app
from service.settings import Settings


@pytest.fixture(autouse=True)
def _no_settings_from_outside(monkeypatch):
    for name in Settings.model_fields:
        monkeypatch.delenv(f"EVAPORA_{name.upper()}", raising=False)


@pytest.fixture(scope="session")
def client(tmp_path_factory):
    """The service with the bundled stations alone."""
    settings = Settings(registry=tmp_path_factory.mktemp("registry"), access_log=False)
    with TestClient(create_app(settings)) as started:
        yield started


@pytest.fixture
def registry(tmp_path):
    return tmp_path / "registry"


@pytest.fixture
def make_client(registry):
    """Starts the service on the `registry` folder, with any settings."""
    with ExitStack() as stack:

        def make(**settings):
            app = create_app(Settings(**{"registry": registry, "poll_seconds": 0.02} | settings))
            return stack.enter_context(TestClient(app))

        yield make
