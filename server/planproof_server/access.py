"""Who may reach a server, and what each caller may do."""

import hashlib
import hmac
import ssl
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path

from planproof_schema.errors import InputError
from planproof_schema.wire.addresses import is_on_this_machine
from planproof_schema.wire.credentials import read_pem, token

SHORTEST_TOKEN = 16


class Role(IntEnum):
    STRANGER = 0
    READER = 1
    WRITER = 2


@dataclass(frozen=True)
class Access:
    """With no token at all, every caller may write."""

    write_token: str | None = field(default=None, repr=False)
    read_token: str | None = field(default=None, repr=False)
    certificate: Path | None = None
    key: Path | None = None
    client_ca: Path | None = None
    """If given, a caller needs a certificate that this authority has signed."""
    insecure: bool = False

    @classmethod
    def from_environment(
        cls, certificate: Path | None, key: Path | None, client_ca: Path | None, *, insecure: bool
    ) -> "Access":
        return cls(
            token("PLANPROOF_TOKEN"), token("PLANPROOF_READ_TOKEN"), certificate, key, client_ca, insecure
        )

    @property
    def tokens(self) -> list[str]:
        return [each for each in (self.write_token, self.read_token) if each]

    def check(self, listen: str) -> None:
        """It opens no socket."""
        if bool(self.certificate) != bool(self.key) or (self.client_ca and not self.key):
            raise InputError("TLS needs both --tls-cert and --tls-key")
        if self.write_token and self.write_token == self.read_token:
            raise InputError("PLANPROOF_READ_TOKEN equals PLANPROOF_TOKEN, so it could write; choose another")
        if self.certificate and self.key:
            self._check_keys(self.certificate, self.key)
        if is_on_this_machine(listen) or self.insecure:
            return
        lacking = ["TLS (--tls-cert and --tls-key)"] * (not self.certificate)
        if min(map(len, self.tokens), default=0) < SHORTEST_TOKEN:
            lacking.append(f"a token of at least {SHORTEST_TOKEN} characters (PLANPROOF_TOKEN)")
        if lacking:
            raise InputError(
                f"{listen} can be reached from other machines, so it needs {' and '.join(lacking)}; "
                "or listen on 127.0.0.1, or pass --insecure on a network that you trust"
            )

    def role_of(self, offered: str) -> Role:
        if not self.tokens:
            return Role.WRITER
        # Digests have one length, so the time taken tells nothing about a token, not even how long it is.
        digest, role = _digest(offered), Role.STRANGER
        for own, granted in ((self.read_token, Role.READER), (self.write_token, Role.WRITER)):
            if own and hmac.compare_digest(digest, _digest(own)):
                role = granted
        return role

    def _check_keys(self, certificate: Path, key: Path) -> None:
        for path, what in (
            (certificate, "--tls-cert"),
            (key, "--tls-key"),
            (self.client_ca, "--tls-client-ca"),
        ):
            read_pem(path, what)
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
        except ssl.SSLError:
            raise InputError(
                f"{key} is not the key of {certificate}, or has a passphrase; give its plain key"
            ) from None


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="replace")).digest()
