"""Reads the TOML files that users write, so that a wrong or misspelt key is an error with its place."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Self, TypeVar, overload

from planproof_schema.errors import InputError, Problem
from planproof_schema.wording import did_you_mean

Value = TypeVar("Value")

_TYPE_WORDS: dict[type, str] = {
    str: "text in quotes",
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    list: "a list in square brackets",
    dict: "a table",
}


def read_toml(path: Path) -> "Section":
    return parse_toml(read_text_file(path), path.name)


def read_text_file(path: Path) -> str:
    """In any of the encodings that Notepad offers."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}); check its name") from None
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        raise InputError([Problem("is not Unicode text; save it as UTF-8", path.name)]) from None


def parse_toml(text: str, file: str) -> "Section":
    try:
        return Section(tomllib.loads(text), file)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError([Problem(f"is not valid TOML: {error}", file)]) from None


class Section:
    """A TOML table. When its `with` block ends, a key that nobody asked for is an error."""

    def __init__(self, entries: dict[str, Any], place: str) -> None:
        self._entries, self.place = entries, place
        self._asked: set[str] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None:
            self.refuse_unknown()

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def refuse_unknown(self) -> None:
        for key in self._entries:
            if key not in self._asked:
                hint = (
                    did_you_mean(key, self._asked, 0.6) or f"; choose from {', '.join(sorted(self._asked))}"
                )
                raise self.fault(key, f"is not known here{hint}")

    def fault(self, key: str, message: str) -> InputError:
        return InputError([Problem(f"{key} {message}", self.place)])

    def has(self, key: str) -> bool:
        self._asked.add(key)
        return key in self._entries

    @overload
    def get(self, key: str, kind: type[Value]) -> Value | None: ...
    @overload
    def get(self, key: str, kind: type[Value], default: Value) -> Value: ...
    def get(self, key: str, kind: type[Any], default: Any = None) -> Any:
        if not self.has(key):
            return default
        value = self._entries[key]
        if kind is float and type(value) is int:
            return float(value)
        if kind is not object and type(value) is not kind:
            raise self.fault(key, f"must be {_TYPE_WORDS[kind]}")
        return value

    def require(self, key: str, kind: type[Value]) -> Value:
        if (value := self.get(key, kind)) is None:
            meant = did_you_mean(key, self._entries.keys() - self._asked).replace("did you mean", "is that")
            raise self.fault(key, f"is missing{meant}; add it")
        return value

    def choice(self, key: str, choices: tuple[str, ...]) -> str | None:
        value = self.get(key, str)
        if value is not None and value not in choices:
            raise self.fault(key, f"must be one of {', '.join(choices)}{did_you_mean(value, choices)}")
        return value

    def texts(self, key: str) -> list[str]:
        """One text or a list of them."""
        value = self.get(key, object, [])
        texts = value if isinstance(value, list) else [value]
        if not all(isinstance(text, str) for text in texts):
            raise self.fault(key, "must be text in quotes, or a list of such")
        return list(map(str, texts))

    def section(self, key: str) -> "Section":
        return Section(self.get(key, dict, {}), f"{self.place}, {key}")

    def sections(self, key: str) -> list["Section"]:
        """One table or a list of them."""
        value = self.get(key, object, [])
        if not isinstance(value, list):
            return [self.section(key)]
        if not all(isinstance(each, dict) for each in value):
            raise self.fault(key, "must be a table, or a list of tables")
        return [Section(each, f"{self.place}, {key} {number}") for number, each in enumerate(value, 1)]
