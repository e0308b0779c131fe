"""The commands that serve, and that ask whether a service is well."""

import signal
import sys
import threading
from pathlib import Path
from typing import Annotated, Any

import typer

from planproof.cli import terminal
from planproof.cli.options import DATABASE, OUT, START, Out, taking
from planproof_schema.errors import InputError, ServiceError
from planproof_schema.wire.addresses import DEFAULT_ADDRESS
from planproof_schema.wire.credentials import from_environment

commands = typer.Typer()

Listen = Annotated[str, typer.Option(metavar="HOST:PORT", help="Port 0 picks a free one.")]
Certificate = Annotated[
    Path | None,
    typer.Option(metavar="FILE", envvar="PLANPROOF_TLS_CERT", help="This server's certificate, as PEM."),
]
Key = Annotated[Path | None, typer.Option(metavar="FILE", envvar="PLANPROOF_TLS_KEY", help="Its key.")]
ClientAuthority = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", envvar="PLANPROOF_TLS_CLIENT_CA", help="Admit only clients that this has signed."
    ),
]
Insecure = Annotated[bool, typer.Option("--insecure", help="Listen beyond loopback without TLS or a token.")]


@commands.command()
def serve(
    db: Annotated[
        str | None, typer.Option(metavar="URL", help="The simulation database. [env: PLANPROOF_DB]")
    ] = None,
    listen: Listen = DEFAULT_ADDRESS,
    tls_cert: Certificate = None,
    tls_key: Key = None,
    tls_client_ca: ClientAuthority = None,
    insecure: Insecure = False,
    query_seconds: Annotated[
        float, typer.Option(min=0.001, max=1e6, metavar="S", help="For one query.")
    ] = 300,
    query_rows: Annotated[int, typer.Option(min=1, metavar="N", help="For one query.")] = 10_000_000,
    upload_megabytes: Annotated[
        float, typer.Option(min=0.001, metavar="MB", help="For one load or run.")
    ] = 2_000,
) -> None:
    """Serve a simulation database over gRPC.

    PLANPROOF_TOKEN is the token for writing, and PLANPROOF_READ_TOKEN one that may only read.
    """
    from planproof_server.access import Access
    from planproof_server.hosting import serving
    from planproof_server.limits import Limits
    from planproof_server.logs import log_to_standard_error

    if not (url := db or from_environment("PLANPROOF_DB")):
        raise InputError("name the database to serve, with --db or PLANPROOF_DB")
    access = Access.from_environment(tls_cert, tls_key, tls_client_ca, insecure=insecure)
    log_to_standard_error()
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    with serving(url, listen, access, Limits(query_seconds, query_rows, upload_megabytes)) as address:
        terminal.say(f"Serving on {address}")
        while not stop.wait(1):  # On Windows, a wait without a timeout hears no Ctrl-C.
            pass


@commands.command()
@taking(START, DATABASE)
def web(
    listen: Listen = "127.0.0.1:8055",
    tls_cert: Certificate = None,
    tls_key: Key = None,
    tls_client_ca: ClientAuthority = None,
    insecure: Insecure = False,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A name that it goes by, besides its certificate's."),
    ] = None,
    out: Out = OUT,
    **shared: Any,
) -> None:
    """Serve the planner's page. If the service's tokens are set, it asks for one."""
    from planproof.use_cases.storage import Storage
    from planproof.web.hosting import serve_page
    from planproof_server.access import Access

    access = Access.from_environment(tls_cert, tls_key, tls_client_ca, insecure=insecure)
    storage = Storage.choose(shared["db"], shared["server"], out)
    for number in (signal.SIGINT, signal.SIGTERM):  # Uvicorn passes them on once it has stopped.
        signal.signal(number, lambda *_: sys.exit(0))
    serve_page(
        storage,
        out,
        listen,
        access,
        allow_host or [],
        lambda address: terminal.say(f"Serving on {address}"),
        shared["plan_start"],
    )


@commands.command()
@taking(DATABASE)
def health(out: Out = OUT, **shared: Any) -> None:
    """Exit with 0 if the service and its database answer, and else with 3."""
    from planproof.use_cases.storage import Storage

    with Storage.choose(shared["db"], shared["server"], out).connect() as connection:
        if not connection.is_healthy():
            raise ServiceError("the service runs, but its database does not answer; see the service's log")
    terminal.say("The service and its database answer.")
