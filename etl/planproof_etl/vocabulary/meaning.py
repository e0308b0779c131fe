"""A header as the concepts that its words stand for, and the unit of time that it names."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice, product
from typing import NamedTuple

from planproof_etl.notation.durations import SHIFT, seconds_in
from planproof_etl.vocabulary.lexicon import (
    PER,
    Sense,
    all_words_in,
    cell_words,
    senses_of_ending,
    senses_of_phrase,
    senses_of_word,
    words_in,
)
from planproof_schema.units import measure_of

ASIDE = ("other", "planner", "price", "value", "currency", "invoice")
"""The concepts that say nothing about the work or its dates."""

_LONGEST_PHRASE = 7
_MOST_SENSES = 200
_GERMAN_HOURS = re.compile(r"(?i)[(\[]std|in[ _]std|std\.?/|zeit|dauer|r(ü|ue?)st|bearb|soll")
_SHIFT_WORDS = {"shift", "schicht", "equipe", "turno", "ploeg", "skift", "zmiane"}
_COUNTED = {"piece", "article", "quantity"}
_LABELS = {"id", "name", "count"}
_WHOLES = {"lot", "order", "job", "setup", "operation"}


@dataclass(frozen=True)
class Meaning:
    senses: frozenset[Sense]
    """One for each way to take its ambiguous words."""
    unknown_words: int = 0
    seconds: int | None = None
    """In the unit of its time, or in that of its rate."""
    items: int = 1
    """For how many its time is, as in `h/100`."""
    measure: str | None = None
    """The unit of its quantity, such as kg."""

    @property
    def is_known(self) -> bool:
        return any(sense - {"filler"} for sense in self.senses)

    def may_be(self, *concepts: str) -> bool:
        """Any of these."""
        return any(not sense.isdisjoint(concepts) for sense in self.senses)

    def must_be(self, *concepts: str) -> bool:
        return all(not sense.isdisjoint(concepts) for sense in self.senses)


@lru_cache(10_000)
def meaning_of(header: str) -> Meaning:
    words, parts = words_in(header[:200]), []
    if re.fullmatch(r"(?i)[a-ln-z]\d*", header):  # F6 is only a column's place, but M6 a machine.
        return Meaning(frozenset([frozenset()]), 1)
    unknown, seconds, items, measure, at = 0, None, 1, None, 0
    while at < len(words):
        length, senses = _phrase_at(words, at)
        word = words[at]
        if length > 1:
            parts.append(senses)
            seconds = seconds or next(filter(None, map(_unit_in, words[at : at + length])), None)
        elif word == PER and (basis := _basis(words[at + 1 : at + 3], has_time=seconds is not None)):
            length, seconds, items = 1 + basis.words, seconds or basis.seconds, basis.items
            parts.append({basis.sense})
        elif _is_measure(word, header):
            measure = measure or word
            parts.append({frozenset(["measure"])})
        elif unit := _unit_at(words, at, header, parts):
            seconds = seconds or unit
            parts.append({frozenset(["time"])} | senses)
        elif not word.isdecimal():
            found = senses_of_word(word) or _with_unit(word)
            seconds = seconds or (_unit_at_end(word) if found else None)
            parts += found or filter(None, [senses_of_ending(word)])
            unknown += not found and len(word) > 1
        at += length
    combined = {frozenset().union(*each) for each in islice(product(*map(_in_order, parts)), _MOST_SENSES)}
    seconds = 3600 if not seconds and any("hourly" in sense for sense in combined) else seconds
    return Meaning(frozenset(sense - {"hourly"} for sense in combined), unknown, seconds, items, measure)


@lru_cache(10_000)
def is_headed(header: str, listed: str) -> bool:
    """Whether it is a phrase of that word list, as `Mould no.` or `Rework (%)` is, and says nothing else."""
    words = [word for word in words_in(header[:200]) if word not in ("of", "percent", "pct")]
    own = [word for word in words if not any(sense <= _LABELS for sense in senses_of_phrase([word]))]
    return not _phrases(listed).isdisjoint(("".join(words), "".join(own)))


@lru_cache(10_000)
def is_spelt(header: str, listed: str) -> bool:
    """Whether it is a phrase of that word list with all its small words, which tell `Valid to` from `Valid`.

    A table's name or a word for a date may stand before it, and a date or a unit of time behind.
    """
    words = all_words_in(header[:200])
    return any(
        "".join(words[first:last]) in _spellings(listed)
        and _says_no_more(words[:first])
        and _says_no_more(words[last:])
        for first in range(min(len(words), 3))
        for last in range(max(first + 1, len(words) - 2), len(words) + 1)
    )


def _says_no_more(words: list[str]) -> bool:
    if len(words) == 1 and len(words[0]) > 1 and seconds_in(words[0]):
        return True
    meaning = meaning_of(" ".join(words))
    is_bare = any(sense <= {"date", "time", "filler"} for sense in meaning.senses)
    return not words or (is_bare and not meaning.unknown_words and words[0] != "to")


@cache
def _spellings(listed: str) -> frozenset[str]:
    return frozenset("".join(all_words_in(phrase)) for phrase in cell_words(listed))


@cache
def _phrases(listed: str) -> frozenset[str]:
    return frozenset("".join(words_in(phrase)) for phrase in cell_words(listed))


def _in_order(senses: set[Sense]) -> list[Sense]:
    return sorted(senses, key=sorted)


def _phrase_at(words: list[str], at: int) -> tuple[int, set[Sense]]:
    """The longest that starts here, with its length."""
    for length in range(min(_LONGEST_PHRASE, len(words) - at), 0, -1):
        phrase, rest = words[at : at + length], words[at + length :]
        # Cycle (s) is not cycles, and Qty per 100 is more than Epicor's QtyPer.
        is_cut = length > 1 and (
            (phrase[-1] in ("s", "h") and phrase[-2] != PER) or (phrase[-1] == PER and rest)
        )
        if not is_cut and (senses := senses_of_phrase(phrase)):
            return length, senses
    return 1, set()


class _Basis(NamedTuple):
    sense: Sense
    words: int = 1
    seconds: int | None = None
    items: int = 1


def _basis(words: list[str], *, has_time: bool) -> _Basis | None:
    """What `per` and the words behind it say: for `each`, in `total`, or a `rate`. Hours per day are none."""
    first, second = [*words, "", ""][:2]
    concepts = {concept for part in senses_of_word(first) for sense in part for concept in sense}
    length, unit = (2, _unit_in(second)) if concepts & {"resource", "labour"} else (1, _unit_in(first))
    if seconds := unit or SHIFT * (first in _SHIFT_WORDS):
        kinds = ["other"] if has_time else ["rate", *concepts & {"labour"}]
        return _Basis(frozenset(kinds), length, seconds)
    if first in ("1", "10", "100", "1000"):
        has_noun = measure_of(second).dimension in ("count", "mass", "length", "volume")
        return _Basis(frozenset(["each"]), 1 + has_noun, items=int(first))
    if concepts & _COUNTED:
        return _Basis(frozenset(["each"]))
    return _Basis(frozenset(["total", *concepts & {"lot"}])) if concepts & _WHOLES else None


def _is_measure(word: str, header: str) -> bool:
    """Of mass, length or volume. A short one, such as t or ft, must stand in brackets."""
    is_clear = word == "kg" or len(word) > 3 or f"({word})" in header or f"[{word}]" in header
    return is_clear and measure_of(word).dimension in ("mass", "length", "volume")


def _unit_in(word: str) -> int | None:
    """M is as likely metres, and Std a standard."""
    return None if word in ("m", "std") else seconds_in(word)


def _unit_at(words: list[str], at: int, header: str, before: list[set[Sense]]) -> int | None:
    """The h of `Time h` or `Saw (h)` is a unit, and the H of `Line H` is not. Nor is a bare `Week`."""
    word = words[at]
    unit = 3600 if word in ("u", "hh") or (word == "std" and _GERMAN_HOURS.search(header)) else _unit_in(word)
    if len(word) > 1:
        return None if len(words) == 1 and (unit or 0) > 3600 and not word.endswith("s") else unit
    is_of_time = any(not sense.isdisjoint(("time", "setup", "run")) for part in before for sense in part)
    is_set_apart = re.search(rf"(?:[(\[_]\s*(?i:{word})|[ ,]{word}|^{word})(?![^\W_])", header)
    return unit if is_of_time or is_set_apart else None


def _unit_at_end(word: str) -> int | None:
    """As in Sollstunden or setuphours."""
    if senses_of_word(word):
        return None
    return next(filter(None, (seconds_in(word[cut:]) for cut in range(3, len(word) - 2))), None)


def _with_unit(word: str) -> tuple[set[Sense], ...]:
    for cut in range(3, len(word) - 2):
        if seconds_in(word[cut:]) and (head := senses_of_word(word[:cut])):
            return (*head, {frozenset(["time"])})
    return ()
