"""`python -m service.probe` exits with 0 if the service on this machine is ready.

It is the image's health check: a slim image has no curl.
"""

import os
import sys
from contextlib import closing
from http.client import HTTPConnection, HTTPException


def main() -> None:
    """Ask on loopback, and never through a proxy that the environment names."""
    port = int(os.environ.get("EVAPORA_PORT") or 8000)
    try:
        with closing(HTTPConnection("127.0.0.1", port, timeout=4)) as connection:
            connection.request("GET", "/health/ready")
            reply = connection.getresponse()
            if reply.status != 200:
                sys.exit(reply.read().decode())
    except (OSError, HTTPException) as error:
        sys.exit(f"No answer on port {port}: {error}")


if __name__ == "__main__":
    main()
