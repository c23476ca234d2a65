"""The desk's socket and its server."""

import signal
import socket
from contextlib import suppress

import uvicorn

from flows.desk.access import Access
from flows.desk.app import create_app
from flows.desk.jobs import job_under_way
from flows.run.watcher import watcher
from pipeline.model.errors import OperationError

USUAL_PORT = 8150


def listen(host: str, port: int | None) -> socket.socket:
    """With no port: the usual one, or any if that is taken."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if port is None:
        with suppress(OSError):
            return socket.create_server((host, USUAL_PORT), family=family)
    try:
        listener = socket.create_server((host, port or 0), family=family)
    except (OSError, UnicodeError, TypeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise OperationError(
            f"Cannot listen on {host}, port {port or USUAL_PORT} ({cause}). Check --host and --port."
        ) from None
    return listener


def serve(access: Access, listener: socket.socket) -> None:
    """Answer until Ctrl-C or SIGTERM. Nothing is logged, since an address may hold the token."""
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)  # or each small answer waits 40 ms
    config = uvicorn.Config(
        create_app(access),
        log_config=None,
        log_level="critical",
        http="h11",
        ws="none",
        lifespan="off",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=5,
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Uvicorn raises the signal again as it ends
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
    if job := job_under_way():
        watcher().notify("Stopping the run, to store its best timetable. A second Ctrl-C gives it up.")
        job.stop()
        job.thread.join()
