"""Stands before the page: it refuses foreign hosts, other sites' requests, strangers and large bodies."""

import secrets
import time
from urllib.parse import parse_qs, urlsplit

from cryptography import x509
from fastapi import Request, Response
from fastapi.responses import JSONResponse, PlainTextResponse, RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from planproof.web.desk import page
from planproof_server.access import Access, Role

_LARGEST_BODY = 20_000_000
"""Uploads have the limits of an export instead."""
_SESSION_SECONDS = 12 * 3600
_COOKIE = "planproof_session"
_HEADERS = [
    (b"content-security-policy", b"frame-ancestors 'none'; base-uri 'none'; form-action 'self'"),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),
    (b"cross-origin-resource-policy", b"same-origin"),
    (b"cache-control", b"no-store"),
]


def host_names(host: str, access: Access, further: list[str]) -> set[str]:
    """Those that a browser may ask for. Any other could be a stranger's name for this machine."""
    names = {"localhost", "127.0.0.1", "::1", host.strip("[]"), *further}
    if access.certificate:
        for extension in x509.load_pem_x509_certificate(access.certificate.read_bytes()).extensions:
            if isinstance(extension.value, x509.SubjectAlternativeName):
                names.update(str(each.value) for each in extension.value)
    return {name.lower() for name in names} - {"0.0.0.0", "::"}


class Guard:
    def __init__(self, app: ASGIApp, access: Access, names: set[str]) -> None:
        self._app, self._access, self._names = app, access, names
        self._sessions: dict[str, tuple[Role, float]] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *_HEADERS]
            await send(message)

        answer = await self._own_answer(Request(scope, receive)) or self._app
        await answer(scope, receive, send_with_headers)

    async def _own_answer(self, request: Request) -> Response | None:
        headers, path, changes = request.headers, request.scope["path"], request.method not in ("GET", "HEAD")
        if _name_in(headers.get("host", "")) not in self._names:
            return PlainTextResponse(
                "The page does not go by this name. Start it with --allow-host NAME.", 400
            )
        own = f"{request.scope['scheme']}://{headers['host']}"
        if changes and (
            headers.get("origin", own) != own
            or headers.get("sec-fetch-site", "none") not in ("same-origin", "none")
        ):
            return _refusal("another site may not change anything here", 403)
        is_large = "transfer-encoding" in headers or int(headers.get("content-length", 0)) > _LARGEST_BODY
        if is_large and not path.startswith("/api/uploads/"):
            return _refusal("the request is too large; load a table of that size as an export", 413)
        if path == "/sign-in" and changes:
            return self._sign_in(
                request, parse_qs((await request.body()).decode(errors="replace")).get("token", [""])[0]
            )
        # A browser asks before it sends such a header for another site, and gets no yes.
        if changes and "x-planproof" not in headers:
            return _refusal("a change needs the header X-PlanProof", 403)
        if path == "/health":
            return None
        role = request.scope["role"] = self._role_of(request)
        if role is Role.STRANGER:
            return (
                _refusal("sign in first", 401)
                if path.startswith("/api/")
                else page(request, "sign_in", 401, has_failed=False)
            )
        if changes and role is Role.READER and path != "/api/workbook":
            return _refusal("this token may only read", 403)
        return None

    def _role_of(self, request: Request) -> Role:
        role, until = self._sessions.get(request.cookies.get(_COOKIE, ""), (Role.STRANGER, 0))
        if time.monotonic() < until:
            return role
        return self._access.role_of(request.headers.get("authorization", "").removeprefix("Bearer "))

    def _sign_in(self, request: Request, token: str) -> Response:
        if (role := self._access.role_of(token.strip())) is Role.STRANGER:
            return page(request, "sign_in", 401, has_failed=True)
        now, session = time.monotonic(), secrets.token_urlsafe()
        self._sessions = {key: each for key, each in self._sessions.items() if each[1] > now}
        self._sessions[session] = role, now + _SESSION_SECONDS
        response = RedirectResponse("/", 303)
        response.set_cookie(
            _COOKIE, session, httponly=True, samesite="lax", secure=bool(self._access.certificate)
        )
        return response


def _name_in(host: str) -> str | None:
    try:
        return None if "@" in host else urlsplit(f"//{host}").hostname
    except ValueError:
        return None


def _refusal(message: str, status: int) -> Response:
    return JSONResponse({"problems": [{"message": message}]}, status)
