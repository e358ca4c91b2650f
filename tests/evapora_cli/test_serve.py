import subprocess
import sys

from typer.testing import CliRunner

from evapora_cli.main import app
from service import server


def test_a_flag_overrides_the_environment_which_overrides_the_default(monkeypatch):
    served = []
    monkeypatch.setattr(server, "serve", served.append)
    environment = {"EVAPORA_PORT": "9001", "EVAPORA_WORKERS": "3", "EVAPORA_HOST": ""}
    CliRunner().invoke(app, ["serve", "--workers", "2", "--no-bundled"], env=environment)
    (settings,) = served
    assert (settings.host, settings.port, settings.workers) == ("127.0.0.1", 9001, 2)
    assert not settings.bundled


def test_a_bad_setting_is_named():
    result = CliRunner().invoke(app, ["serve"], env={"EVAPORA_MAX_DAYS": "many"})
    assert "EVAPORA_MAX_DAYS" in str(result.exception)


def test_help_imports_nothing_heavy():
    script = "import sys, evapora_cli.main; sys.exit(bool({'numpy', 'fastapi'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", script], check=True)
