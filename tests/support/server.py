"""The real service in a process of its own, on loopback."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path

import psutil

EVAPORA = [sys.executable, "-c", "from evapora_cli.main import main; main()"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(condition, seconds=30, pause=0.02):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still false after {seconds} s")
        time.sleep(pause)
    return value


@dataclass
class Server:
    process: subprocess.Popen
    port: int
    log: Path

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def ask(self, path, body=None):
        """The status and content of the reply, on a new connection."""
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            method = "GET" if body is None else "POST"
            connection.request(method, path, json.dumps(body) if isinstance(body, dict) else body)
            reply = connection.getresponse()
            return reply.status, reply.read()
        finally:
            connection.close()

    def answers(self, path):
        if self.process.poll() is not None:
            raise RuntimeError(f"The server stopped:\n{self.log.read_text('utf-8')}")
        with suppress(ConnectionError):
            return self.ask(path)[0] == 200

    def events(self):
        return [json.loads(line) for line in self.log.read_text("utf-8").splitlines()]

    def megabytes(self):
        return psutil.Process(self.process.pid).memory_info().rss / 2**20


@contextmanager
def listening(command, port, *, environment=None, ready="/health/live"):
    """Any server, from when it answers."""
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("wb") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, env=environment)
        server = Server(process, port, Path(log.name))
        try:
            eventually(lambda: server.answers(ready), 90)
            yield server
        finally:
            process.terminate()
            try:
                process.wait(40)
            finally:
                process.kill()


def serving(registry, *, ready="/health/live", **settings):
    """`evapora serve`, with these settings and none from outside."""
    port = free_port()
    environment = {k: v for k, v in os.environ.items() if not k.startswith("EVAPORA_")}
    environment |= {f"EVAPORA_{name.upper()}": str(value) for name, value in settings.items()}
    command = [*EVAPORA, "serve", "--registry", str(registry), "--port", str(port)]
    return listening(command, port, environment=environment, ready=ready)
