"""The draws that make one export, and the traits that record them."""

import math
import random
import tomllib
from collections.abc import Mapping
from pathlib import Path

_WORDS, _DEMAND_WORDS = (
    tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))
    for name in ("words.toml", "demand_words.toml")
)
_ERP_SYSTEMS = ("epicor", "business_central", "infor")


class Dice(random.Random):
    """It starts with the choices that hold in all of an export's sheets."""

    def __init__(self, seed: int, *, has_demand: bool = False) -> None:
        super().__init__(seed)
        self.traits: set[str] = set()
        language = self.pick("language", dict.fromkeys(_WORDS, 1) | {"en": 5})
        self.words: dict[str, list[str]] = _WORDS["en"] | _WORDS[language]
        self.has_demand = has_demand
        if has_demand:
            self.words |= _DEMAND_WORDS["en"] | _WORDS[language] | _DEMAND_WORDS[language]
        self.is_erp = language in _ERP_SYSTEMS
        self.unit_place = self.pick("unit_in", {"header": 5, "column": 2, "row": 2, "nowhere": 1})
        self.run_unit = self.setup_unit = self.pick("unit", {"s": 1, "min": 2, "h": 2})
        if self.unit_place in ("header", "row") and self.random() < 0.4:
            self.setup_unit = self.choice(["min", "h"])
        self.has_numeric_keys = self.pick("keys", {"text": 7, "numbers": 3}) == "numbers"

    def pick(self, trait: str, weights: Mapping[str, int]) -> str:
        (picked,) = self.choices(list(weights), list(weights.values()))
        self.traits.add(f"{trait}:{picked}")
        return picked

    def chance(self, trait: str, share: float) -> bool:
        if happens := self.random() < share:
            self.traits.add(trait)
        return happens

    def spread(self, least: float, most: float) -> float:
        """As likely in one order of magnitude as in the next."""
        return math.exp(self.uniform(math.log(least), math.log(most)))

    def word(self, meaning: str) -> str:
        return self.choice(self.words[meaning])
