"""A folder, a zip or one file. A file's first bytes say what it is, since extensions often lie."""

import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from planproof_etl.sources import limits
from planproof_etl.sources.delimited import text_sheet
from planproof_etl.sources.encodings import Decoder
from planproof_etl.sources.parquet import parquet_sheet
from planproof_etl.sources.sheets import Sheet, Source
from planproof_etl.sources.workbook import is_setup_workbook, workbook_sheets
from planproof_schema.errors import InputError, Problem

_BINARY = {".xlsx", ".xlsm", ".xlsb", ".ods", ".parquet", ".pq"}
_EXTENSIONS = _BINARY | {".csv", ".tsv", ".tab", ".txt", ".dat", ".xls"}
_WORKBOOK_MARKS, _PARQUET_MARK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"), b"PAR1"
_HEAD_BYTES = 1 << 18
_DAMAGE = (OSError, EOFError, RuntimeError, NotImplementedError, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True)
class _File:
    name: PurePosixPath
    size: int
    open: Callable[[], IO[bytes]]
    archive: str = ""

    def read(self, most: int = -1) -> bytes:
        if most < 0:
            limits.FILE_BYTES.check(self.size, str(self.name))
        try:
            with self.open() as file:
                return file.read(self.size if most < 0 else most)
        except _DAMAGE as error:
            why = getattr(error, "strerror", None) or error
            raise InputError(
                [Problem(f"cannot be read ({why}); close it, or export it again", str(self.name))]
            ) from None


@contextmanager
def open_files(path: Path, encoding: str | None, is_header: Callable[[str], bool]) -> Iterator[Source]:
    with ExitStack() as stack:
        try:
            files = _files_in(path, stack)
        except _DAMAGE as error:
            why = getattr(error, "strerror", None) or "it is damaged"
            raise InputError(
                f"{path} cannot be read ({why}); name the folder, zip or workbook that holds the export"
            ) from None
        limits.FILES.check(len(files), str(path))
        source, heads = Source(str(path), archive=files[0].archive if files else ""), {}
        for file in files:
            with _setting_aside(file, source):
                heads[file] = file.read(_HEAD_BYTES)
        texts = (head for head in heads.values() if not head.startswith((*_WORKBOOK_MARKS, _PARQUET_MARK)))
        decoder = Decoder(encoding, texts)
        for file, head in heads.items():
            with _setting_aside(file, source):
                source.sheets += _sheets_of(file, head, decoder, is_header)
        yield source


@contextmanager
def _setting_aside(file: _File, source: Source) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        source.unreadable[file.name.stem] = error.problems[0]


def _files_in(path: Path, stack: ExitStack) -> list[_File]:
    if path.is_dir():
        entries = [each for each in sorted(path.iterdir()) if not _is_hidden(PurePosixPath(each.name))]
        paths = [each for each in entries if each.suffix.lower() in _EXTENSIONS and not each.is_dir()]
        wrappers = [each for each in entries if each.is_dir() or each.suffix.lower() == ".zip"]
        if len(wrappers) == 1 and not wrappers[0].is_symlink() and all(map(is_setup_workbook, paths)):
            return [*_files_in(wrappers[0], stack), *map(_on_disk, paths)]
        return [_on_disk(each) for each in paths]
    if path.suffix.lower() != ".zip":
        path.stat()
        return [_on_disk(path)]
    archive = stack.enter_context(zipfile.ZipFile(path))
    members = {PurePosixPath(each.filename.replace("\\", "/")): each for each in archive.infolist()}
    files = [
        _File(name, member.file_size, partial(archive.open, member), path.name)
        for name, member in sorted(members.items())
        if name.suffix.lower() in _EXTENSIONS and not _is_hidden(name)
    ]
    limits.UNPACKED_BYTES.check(sum(file.size for file in files), str(path))
    # As in a folder, what lies deeper than the export is no part of it.
    depth = min((len(file.name.parts) for file in files), default=0)
    return [file for file in files if len(file.name.parts) == depth]


def _on_disk(path: Path) -> _File:
    def open_file() -> IO[bytes]:
        if not path.is_file():
            raise OSError("it is no regular file")
        return path.open("rb")

    return _File(PurePosixPath(path.name), path.stat().st_size if path.is_file() else 0, open_file)


def _is_hidden(name: PurePosixPath) -> bool:
    """Lock files of Excel and LibreOffice, and what macOS leaves behind."""
    return name.name.startswith(("~$", ".")) or "__MACOSX" in name.parts


def _sheets_of(file: _File, head: bytes, decoder: Decoder, is_header: Callable[[str], bool]) -> list[Sheet]:
    name, stem = str(file.name), file.name.stem
    if head.startswith(_WORKBOOK_MARKS):
        return workbook_sheets(name, stem, file.read())
    if head.startswith(_PARQUET_MARK):
        return [parquet_sheet(name, stem, file.read())]
    if file.name.suffix.lower() in _BINARY:
        raise InputError([Problem("is empty or damaged, or not what its name says; export it again", name)])
    return [text_sheet(name, stem, head, file.read, decoder, is_header)]
