"""The shipped configuration in a real nginx, with only its addresses and its folder changed."""

import json
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.support.server import eventually, free_port, listening, serving
from tests.support.versions import DAY

CONFIGURATION = Path(__file__).parents[2] / "deploy" / "nginx.conf"
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
BODY = {"station": "campeche", "days": [DAY]}
pytestmark = pytest.mark.skipif(not NGINX, reason="needs nginx")


@pytest.fixture
def deployment(tmp_path):
    port = free_port()
    with serving(tmp_path) as one, serving(tmp_path) as two, tempfile.TemporaryDirectory() as home:
        Path(home).chmod(0o755)  # nginx's workers may be another user
        text = CONFIGURATION.read_text().replace("/tmp/", f"{home}/")
        text = text.replace("listen 8080", f"listen 127.0.0.1:{port}")
        for name, replica in (("replica-1", one), ("replica-2", two)):
            text = text.replace(f"{name}:8000", f"127.0.0.1:{replica.port}")
        Path(home, "nginx.conf").write_text(text)
        command = [NGINX, "-e", "stderr", "-c", f"{home}/nginx.conf", "-g", "daemon off;"]
        with listening(command, port) as proxy:
            yield proxy, one, two


def test_killing_a_replica_under_load_fails_no_request(deployment):
    proxy, one, two = deployment
    statuses, done = [], []

    def load():
        while not done and len(statuses) < 50_000:
            statuses.append(proxy.ask("/v1/eto", BODY)[0])

    with ThreadPoolExecutor(8) as pool:
        loads = [pool.submit(load) for _ in range(8)]
        try:
            eventually(
                lambda: min(each.log.read_text().count("/v1/eto") for each in (one, two)) > 100
            )
            one.process.kill()
            enough = len(statuses) + 500
            eventually(lambda: len(statuses) > enough)
        finally:
            done.append(True)
    assert [each.result() for each in loads] == [None] * 8
    assert set(statuses) == {200} and "upstream" in proxy.log.read_text()

    assert proxy.ask("/v1/eto", BODY | {"days": [DAY] * 40_000})[0] == 200
    two.process.kill()
    status, content = proxy.ask("/v1/eto", BODY)
    assert status == json.loads(content)["status"] == 503
