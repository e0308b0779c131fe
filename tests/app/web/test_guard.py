import json
import re
import ssl
import uuid
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection, HTTPSConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import planproof
from planproof.use_cases.storage import Storage
from planproof.web import hosting
from planproof_server.access import Access
from tests.certificates import write_certificate
from tests.processes import background, listening

OURS = {"X-PlanProof": "1", "Content-Type": "application/json"}
DELETE = "POST", "/api/delete-scenario", json.dumps({"name": "x"})


def ask(address, method, path, body=None, headers=None, trusted=None):
    place = urlsplit(address).netloc
    context = trusted and ssl.create_default_context(cafile=trusted)
    connection = HTTPSConnection(place, context=context) if trusted else HTTPConnection(place)
    connection.request(method, path, body, headers or {})
    response = connection.getresponse()
    response.text = response.read().decode()
    connection.close()
    return response


def test_foreign_hosts_other_sites_and_bad_uploads_are_refused(web, export):
    assert ask(web, *DELETE, OURS | {"Origin": web, "Sec-Fetch-Site": "same-origin"}).status == 200
    for headers in (
        OURS | {"Origin": "https://other.example"},
        OURS | {"Origin": "null"},
        OURS | {"Sec-Fetch-Site": "same-site"},
        {"Content-Type": "application/json"},
    ):
        assert ask(web, *DELETE, headers).status == 403
    for host in ("other.example", "localhost.other.example", "other.example@localhost", "["):
        assert ask(web, "GET", "/load", headers={"Host": host}).status == 400
    assert "frame-ancestors 'none'" in ask(web, "GET", "/load").headers["Content-Security-Policy"]

    folder = f"/api/uploads/{uuid.uuid4()}"
    for name in ("..", "..%2Fplant.db", "..%5Cplant.db"):
        assert ask(web, "PUT", f"{folder}/{name}", "x", OURS).status in (400, 404)
    assert (
        "more than 1,000,000,000 bytes"
        in ask(web, "PUT", f"{folder}/a.csv", None, OURS | {"Content-Length": "2000000000"}).text
    )
    assert ask(web, "POST", "/api/tables", None, OURS | {"Content-Length": "2000000000"}).status == 413
    assert ask(web, "PUT", f"{folder}/a.csv", "x", OURS).status == 200
    wanted = {"upload": folder[-36:], "profile": str(Path("own.toml").resolve())}
    assert "there is no profile" in ask(web, "POST", "/api/load", json.dumps(wanted), OURS).text

    assert "there is no run 7" in ask(web, "GET", "/runs/7").text
    planproof.load(export)
    assert "takes an empty database" in ask(web, "POST", "/api/example", '{"name": "fab"}', OURS).text


def test_with_tokens_it_asks_for_one_and_the_one_for_reading_changes_nothing(tmp_path):
    certificate, key = write_certificate(tmp_path, "page")
    tokens = {"PLANPROOF_TOKEN": "for-writing", "PLANPROOF_READ_TOKEN": "for-reading"}
    with listening(
        background("web", "--listen", "127.0.0.1:0", "--tls-cert", certificate, "--tls-key", key, **tokens)
    ) as web:

        def call(*request, **headers):
            return ask(web.address, *request, headers=OURS | headers, trusted=certificate)

        assert [call("GET", path).status for path in ("/", "/plan", "/api/task", "/health")] == [
            401,
            401,
            401,
            200,
        ]
        assert call("POST", "/sign-in", "token=guess").status == 401
        for token, status in (("for-reading", 403), ("for-writing", 200)):
            cookie = call("POST", "/sign-in", f"token={token}").headers["Set-Cookie"]
            assert token not in cookie
            assert {"HttpOnly", "Secure"} <= set(cookie.split("; "))
            session = {"Cookie": cookie.partition(";")[0]}
            assert (call("GET", "/plan", **session).status, call(*DELETE, **session).status) == (200, status)
        web.terminate()
        assert web.wait() == 0


def test_beyond_loopback_it_needs_tls_and_a_token_before_any_socket_is_made(monkeypatch):
    monkeypatch.setattr(hosting, "_listen", lambda *_: pytest.fail("it would have listened"))
    with pytest.raises(planproof.InputError, match=r"needs TLS .* and a token"):
        hosting.serve_page(Storage("plant.db", None), Path(), "0.0.0.0:8055", Access(), [], print)


def test_of_two_edits_at_once_one_is_refused(web, export):
    planproof.load(export)
    version = re.search(r'"shifts": .*?"version": "(\w+)"', ask(web, "GET", "/plan").text)[1]
    edits = [json.dumps({"shifts": [version, [[name, "Mon", "06:00", "14:00"]]]}) for name in "AB"]
    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(lambda each: ask(web, "POST", "/api/tables", each, OURS).status, edits)) == [
            200,
            400,
        ]
