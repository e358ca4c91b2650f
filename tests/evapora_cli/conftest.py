import pytest
from typer.testing import CliRunner

from evapora.errors import EvaporaError
from evapora_cli.main import app


@pytest.fixture
def evapora(tmp_path, monkeypatch):
    """Runs a command line in an empty folder. A refusal is raised."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("EVAPORA_REGISTRY", raising=False)

    def run(line):
        result = CliRunner().invoke(app, line.split())
        if isinstance(result.exception, EvaporaError):
            result.exception.stdout = result.stdout
        if result.exception:
            raise result.exception
        return result

    return run
