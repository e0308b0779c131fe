"""The word lists, and how a word is found in them: whole, inflected, compounded, cut short or mistyped."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from difflib import get_close_matches
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

Sense = frozenset[str]
"""The concepts that a word stands for at once."""

PER = "per"
_PER_WORDS = {"pro", "je", "par", "por", "na", "al"}
_STOP_WORDS = frozenset(
    [
        "the",
        "to",
        "in",
        "for",
        "de",
        "di",
        "da",
        "do",
        "du",
        "des",
        "del",
        "della",
        "d",
        "l",
        "la",
        "le",
        "el",
        "a",
        "en",
        "van",
        "av",
        "der",
        "fur",
        "pour",
        "para",
        "w",
    ]
)
_LETTERS = str.maketrans({"ł": "l", "ø": "o", "œ": "oe", "æ": "ae", "º": " ", "°": " "})
_HUMPS = re.compile(r"(?<=[a-zß-ÿ])(?=[A-ZÀ-Þ])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_ENDINGS = ("s", "es", "en", "er", "e", "n", "r", "ar")
"""Of plurals, and between the halves of a compound."""
_SHORT_PIECES = {"nr", "no", "id", "dt", "cd", "op"}
"""Other words of two letters are found in too many by chance."""
_TIMES = {"zeit", "tijd", "tid", "time", "date", "qty"}


def words_in(text: str) -> list[str]:
    """Those that count."""
    words = all_words_in(text)
    return [PER if word in _PER_WORDS else word for word in words if word not in _STOP_WORDS] or words


def all_words_in(text: str) -> list[str]:
    """In lower case and without accents. `/` is the word `per`, and `#` the word `no`."""
    text = _HUMPS.sub(" ", text.replace("UoM", "UOM").replace("UdM", "UDM").replace("CdL", "CDL"))
    text = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    text = "".join(char for char in text if not unicodedata.combining(char))
    return re.findall(r"[^\W\d_]+|\d+", text.replace("/", f" {PER} ").replace("#", " no "))


def senses_of_phrase(words: list[str]) -> set[Sense]:
    return _lexicon().get("".join(words), set())


@lru_cache(10_000)
def senses_of_word(word: str) -> tuple[set[Sense], ...]:
    """For each of its parts, what that may mean. Empty if it is not known."""
    lexicon = _lexicon()
    if whole := _inflected(word):
        return (whole,)
    if len(word) < 4 or len(word) > 40:
        return ()
    if parts := _compound(word):
        return parts
    alike = [each for each in lexicon if each[:2] == word[:2]]
    longer = [each for each in alike if each.startswith(word)]
    inflected = [
        each
        for each in alike
        if len(word) > 7 and each.startswith(word[: max(7, len(word) - 3)]) and len(each) < len(word) + 3
    ]
    close = sorted(longer, key=len)[:1] or inflected[:1] or get_close_matches(word, alike, 1, 0.87)
    return (lexicon[close[0]],) if close else ()


def senses_of_ending(word: str) -> set[Sense]:
    """Of a compound whose first half is not known. Its last half says what kind of thing it is."""
    endings = (word[cut:] for cut in range(3, len(word) - 2))
    return next(
        (_lexicon()[each] for each in endings if each in _lexicon() and (len(each) > 4 or each in _TIMES)),
        set(),
    )


def cell_words(meaning: str) -> list[str]:
    """The cells that say such things as `closed`, `high` or `begins`, as they are written."""
    return list(dict.fromkeys(word for each in _files() for word in _listed(each.get(meaning, ""))))


def _inflected(word: str) -> set[Sense]:
    stems = (word.removesuffix(ending) for ending in ("", *_ENDINGS))
    return next(
        (_lexicon()[stem] for stem in stems if stem in _lexicon() and (stem == word or len(stem) > 3)), set()
    )


@lru_cache(10_000)
def _compound(word: str) -> tuple[set[Sense], ...]:
    """With the fewest parts."""
    if (len(word) > 2 or word in _SHORT_PIECES) and (whole := _inflected(word)):
        return (whole,)
    splits = []
    for cut in range(len(word) - 2, 1, -1):
        head = word[:cut]
        if (
            (cut > 2 or head in _SHORT_PIECES)
            and (first := _inflected(head))
            and (rest := _compound(word[cut:]))
        ):
            splits.append((first, *rest))
    return min(splits, key=len, default=())


@cache
def _lexicon() -> dict[str, set[Sense]]:
    senses: dict[str, set[Sense]] = defaultdict(set)
    tables = (table for file in _files() for table in file.values() if isinstance(table, dict))
    for concepts, phrases in (entry for table in tables for entry in table.items()):
        for phrase in _listed(phrases):
            senses["".join(words_in(phrase))].add(frozenset(concepts.split("+")))
    return dict(senses)


@cache
def _files() -> list[dict[str, Any]]:
    paths = sorted(Path(__file__).with_name("words").glob("*.toml"))
    return [tomllib.loads(path.read_text("utf-8")) for path in paths]


def _listed(text: str) -> list[str]:
    return [phrase.strip() for phrase in text.split(",") if phrase.strip()]
