"""Turns bytes into text. Unicode shows itself; a Windows code page can only be guessed."""

import codecs
import re
from collections.abc import Iterable
from functools import cached_property

from planproof_schema.errors import InputError, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN = "cp1252"
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"]
_OTHER_CODE_PAGES += ["cp874", "cp932", "gbk", "cp949", "cp950", "cp850"]
# Another script gives runs of accents, and Central European letters give signs inside words.
_GARBLED = re.compile(r"[^\0-\x7f]{4}|[\ufffd\x81-\x9f]|[^\W\d][¹³¼¾¿¥¯£„”†][^\W\d]|\b[£¯¥][^\W\d]")


class Decoder:
    """All files of an export get one code page, so that a key reads the same in each."""

    def __init__(self, code_page: str | None, samples: Iterable[bytes]) -> None:
        self._given = code_page
        self._sample = b"\n".join(each for each in samples if not _unicode_form(each, is_whole=False))

    def decode(self, data: bytes, file: str, remarks: list[str] | None = None) -> str:
        """Without `remarks`, `data` may end in the middle of a character."""
        encoding = _unicode_form(data, is_whole=remarks is not None)
        if encoding is None and self._given is None and remarks is not None:
            _refuse_broken_utf8(data, file)
            remarks.append(
                f"is not Unicode, and was read as {self._guess}; if its letters look wrong, name its code "
                "page with --encoding"
            )
        encoding = encoding or self._given or self._guess
        try:
            return data.decode(encoding, "replace" if remarks is None else "strict").lstrip("\ufeff")
        except UnicodeDecodeError as error:
            row = data.count(b"\n", 0, error.start) + 1
            why = f"is not valid {encoding}; save it as CSV UTF-8, or name its code page with --encoding"
            raise InputError([Problem(why, file, row)]) from None

    @cached_property
    def _guess(self) -> str:
        lines = b"\n".join(line for line in self._sample.split(b"\n") if not line.isascii())
        if not _GARBLED.search(lines.decode(_WESTERN, "replace")):
            return _WESTERN
        from charset_normalizer import from_bytes  # On a few Western words, it guesses worse than the above.

        best = from_bytes(lines, cp_isolation=[*_OTHER_CODE_PAGES, _WESTERN], threshold=0.5).best()
        return best.encoding if best else _WESTERN


def _unicode_form(data: bytes, *, is_whole: bool) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", data[1:400:2]), ("utf-16-be", data[0:400:2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    try:
        data.isascii() or codecs.getincrementaldecoder("utf-8")().decode(data, is_whole)
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _refuse_broken_utf8(data: bytes, file: str) -> None:
    """A file that is UTF-8 but for a few bytes was pieced together, and no code page reads all of it."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - broken >= broken:
        row = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(
            [Problem("is not UTF-8, although other rows are; save the file as CSV UTF-8", file, row)]
        )
