"""Puts the page together, and serves it."""

import socket
import ssl
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path

import uvicorn
from fastapi import FastAPI

from planproof.use_cases.storage import Storage
from planproof.web import actions, failures, imports, moves, pages, promises, setup, uploads
from planproof.web.desk import Desk
from planproof.web.guard import Guard, host_names
from planproof.web.stored_runs import StoredRuns
from planproof.web.tasks import Tasks
from planproof_client.connection import Connection
from planproof_client.plant.start import Occasion
from planproof_schema.errors import ServiceError
from planproof_schema.wire.addresses import host_of
from planproof_server.access import Access


def serve_page(
    storage: Storage,
    out: Path,
    listen: str,
    access: Access,
    further_names: list[str],
    on_ready: Callable[[str], None],
    plan_start: str | None = None,
) -> None:
    """Until SIGINT or SIGTERM."""
    access.check(listen)
    Occasion.of(plan_start)  # A fault in it should stop the command, not each task.
    host = host_of(listen)
    with ExitStack() as stack:
        listener = stack.enter_context(_listen(host, int(listen.rpartition(":")[2])))
        address, credentials = stack.enter_context(storage.reach(create=True))
        connection = stack.enter_context(closing(Connection(address, credentials, patience=3)))
        connection.list_runs(1)  # A service that is away should stop the command, not each page.
        runs = stack.enter_context(closing(StoredRuns(connection)))
        folder = Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="planproof-", ignore_cleanup_errors=True))
        )
        tasks = stack.enter_context(
            closing(Tasks(address, None if storage.server else credentials.token, runs, plan_start))
        )

        app = FastAPI(openapi_url=None)
        app.state.desk = Desk(connection, runs, tasks, folder, out / "last-search.json")
        app.include_router(pages.router)
        app.include_router(actions.router)
        app.include_router(imports.router)
        app.include_router(moves.router)
        app.include_router(promises.router)
        app.include_router(setup.router)
        app.include_router(uploads.router)
        failures.install(app)
        config = uvicorn.Config(
            Guard(app, access, host_names(host, access, further_names)),
            log_level="warning",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=10,
            ssl_certfile=access.certificate,
            ssl_keyfile=access.key,
            ssl_ca_certs=access.client_ca,
            ssl_cert_reqs=ssl.CERT_REQUIRED if access.client_ca else ssl.CERT_NONE,
        )
        on_ready(f"{'https' if access.certificate else 'http'}://{host}:{listener.getsockname()[1]}")
        uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server(
            (host.strip("[]"), port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        raise ServiceError(
            f"cannot listen on {host}:{port} ({error.strerror}); name another port with --listen"
        ) from None
