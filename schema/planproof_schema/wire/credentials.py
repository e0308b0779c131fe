"""Tokens and keys, which both ends take from the environment or from files, and never show."""

import os
from pathlib import Path

from planproof_schema.errors import InputError


def from_environment(name: str) -> str | None:
    """The variable, or else the text of the file that `<name>_FILE` names, as containers pass secrets."""
    if path := not os.environ.get(name) and os.environ.get(f"{name}_FILE"):
        return read_secret_file(path, f"{name}_FILE").decode(errors="replace").strip() or None
    return os.environ.get(name) or None


def token(name: str) -> str | None:
    value = from_environment(name)
    if value is not None and not (value.isascii() and value.isprintable() and " " not in value):
        raise InputError(f"{name} may hold only ASCII letters, digits and punctuation; choose another token")
    return value


def read_secret_file(path: str | Path, what: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        # The name is left out, in case the secret itself was given in its place.
        raise InputError(f"the file for {what} cannot be read ({error.strerror}); check its name") from None


def read_pem(path: str | Path | None, what: str) -> bytes | None:
    if not path:
        return None
    if b"-----BEGIN " not in (data := read_secret_file(path, what)):
        raise InputError(f"{path} is not in PEM form; give {what} a file that starts with -----BEGIN")
    return data
