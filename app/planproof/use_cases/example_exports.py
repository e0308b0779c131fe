"""`planproof example`: writes an invented plant as an export."""

from pathlib import Path

from planproof.examples import EXAMPLES
from planproof.outputs.csv_format import csv_text
from planproof.outputs.files import write_text
from planproof_schema.errors import InputError


def write_example(name: str, folder: Path, seed: int, *, force: bool) -> Path:
    if name not in EXAMPLES:
        raise InputError(f"there is no example {name!r}; choose from {', '.join(EXAMPLES)}")
    texts = {
        folder / f"{table}.csv": "".join(csv_text(frame)) for table, frame in EXAMPLES[name](seed).items()
    }
    for path, text in texts.items():
        if not force and path.is_file() and path.read_bytes() != text.encode():
            raise InputError(f"{path} is in the way; name another folder, or replace it with --force")
    for path, text in texts.items():
        write_text(path, [text])
    return folder
