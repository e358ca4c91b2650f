"""What only a real process and real sockets can show."""

import json
import os
import re
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPConnection

import psutil
import pytest

from tests.support.server import eventually, free_port, serving
from tests.support.versions import DAY, damage, publish

BODY = json.dumps({"station": "campeche", "days": [DAY]}).encode()
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    limits = {"max_body_bytes": 2**20, "max_requests": 2, "body_seconds": 2}
    with serving(tmp_path_factory.mktemp("registry"), ready="/health/ready", **limits) as started:
        yield started


def begin(server, header="Content-Length", value=None):
    """A request whose headers are sent, and whose body is not."""
    connection = HTTPConnection("127.0.0.1", server.port, timeout=30)
    connection.putrequest("POST", "/v1/eto")
    connection.putheader(header, value or len(BODY))
    connection.endheaders()
    return closing(connection)


def test_a_declared_size_is_refused_before_any_of_the_body(server):
    with begin(server, value=10**12) as connection:
        assert connection.getresponse().status == 413


def test_endless_chunks_are_refused_in_bounded_memory(server):
    before, chunk = server.megabytes(), b"10000\r\n" + b" " * 0x10000 + b"\r\n"
    with begin(server, "Transfer-Encoding", "chunked") as connection:
        for _ in range(1600):  # 100 MB, and never the last chunk
            connection.send(chunk)
        assert connection.getresponse().status == 413
        assert server.megabytes() - before < 30


def test_endless_headers_are_hung_up_on(server):
    with socket.create_connection(("127.0.0.1", server.port)) as connection:
        connection.sendall(b"GET /health/live HTTP/1.1\r\nX-Long: ")
        with pytest.raises(ConnectionError):
            for _ in range(1600):
                connection.sendall(b"a" * 0x10000)


def test_overload_gets_503_spares_health_and_ends_when_slow_clients_time_out(server):
    with ExitStack() as stack:
        stalled = [stack.enter_context(begin(server)) for _ in range(2)]
        eventually(lambda: server.ask("/v1/methods")[0] == 503)
        with begin(server) as connection:
            reply = connection.getresponse()
            assert (reply.status, reply.getheader("Retry-After")) == (503, "1")
        for path in ("/health/live", "/health/ready", "/metrics"):
            assert server.ask(path)[0] == 200
        assert [connection.getresponse().status for connection in stalled] == [408, 408]
    assert server.ask("/v1/eto", BODY)[0] == 200


def test_clients_that_hang_up_give_their_room_back(server):
    for _ in range(2):
        with begin(server) as connection:
            connection.send(BODY[:5])
    eventually(lambda: sum(event.get("status") == 400 for event in server.events()) == 2)
    assert server.ask("/v1/eto", BODY)[0] == 200


def test_the_images_probe_tells_ready_from_absent(server):
    for port, status in ((server.port, 0), (free_port(), 1)):
        environment = os.environ | {"EVAPORA_PORT": str(port)}
        command = [sys.executable, "-m", "service.probe"]
        assert subprocess.run(command, env=environment, capture_output=True).returncode == status


def refuses_connections(server):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", server.port)) != 0


@posix
def test_sigterm_finishes_the_request_under_way(tmp_path):
    with serving(tmp_path) as server, begin(server) as connection:
        server.ask("/health/live")  # by now the server has read the other request's headers
        server.process.terminate()
        eventually(lambda: refuses_connections(server))
        connection.send(BODY)
        assert json.load(connection.getresponse())["station"] == "campeche"
        assert server.process.wait(30) == 0
        assert all({"time", "level", "event"} <= event.keys() for event in server.events())


def metric(server, name):
    found = re.search(rf"^{re.escape(name)} (\S+)$", server.ask("/metrics")[1].decode(), re.M)
    return float(found[1]) if found else 0


@posix
def test_metrics_add_up_over_workers_and_outlive_them(tmp_path):
    publish(tmp_path, 3)
    damage(publish(tmp_path, 3, "spoilt") / "svm.onnx")
    answered = 'evapora_requests_total{method="POST",route="/v1/eto",status="200"}'
    with serving(tmp_path, workers=2, bundled=False, poll_seconds=0.05) as server:
        eventually(lambda: metric(server, "evapora_registry_cached") == 2)  # one in each worker
        started = (event.get("message", "") for event in server.events())
        pids = re.findall(r"Started server process \[(\d+)\]", " ".join(started))
        workers = [psutil.Process(int(pid)) for pid in pids]
        for paused in workers:  # so that each of the two takes half
            paused.suspend()
            with ThreadPoolExecutor(4) as pool:
                list(
                    pool.map(
                        server.ask, ["/v1/eto"] * 20, [{"station": "farm", "days": [DAY]}] * 20
                    )
                )
            paused.resume()
        eventually(lambda: metric(server, answered) == 40)
        assert server.ask("/v1/stations/spoilt")[0] == 503
        eventually(lambda: metric(server, "evapora_registry_damaged") == 1)
        for worker in workers:
            worker.kill()
        psutil.wait_procs(workers, 30)
        eventually(lambda: server.answers("/health/ready"))
        assert (metric(server, answered), metric(server, "evapora_registry_damaged")) == (40, 0)


def test_serving_imports_no_training_library_and_starts_without_pandas(tmp_path):
    script = f"""
import sys
from fastapi.testclient import TestClient
from service.app import create_app
client = TestClient(create_app())
assert client.post("/v1/eto", json={{"station": "farm", "days": [{DAY}]}}).json()["total"] == 3
assert not {{"pandas", "scipy", "sklearn", "xgboost", "onnx", "training"}} & sys.modules.keys()
"""
    publish(tmp_path / "registry", 3)
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
