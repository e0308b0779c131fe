"""Lot sizing: the quantities to start so that enough comes out."""

import math
from dataclasses import dataclass

from planproof_client.plant.amounts import ITEM, supplied
from planproof_client.plant.scrap import survivors

_NEARLY = 1e-9


@dataclass(frozen=True, slots=True)
class LotRule:
    """0 is no rule."""

    minimum: float
    multiple: float
    maximum: float
    scrap_rates: tuple[float, ...]

    def output(self, lot: float) -> int:
        """The amount that a lot puts into stock."""
        return supplied(survivors(lot, self.scrap_rates))

    def next_lot(self, short: int) -> float:
        """The smallest lot that covers this amount, or the largest lot if none does."""
        lot = -(-short // (ITEM // 1000)) / 1000  # Up to a thousandth, which takes in the needs' rounding.
        if self.scrap_rates:
            lot = math.ceil(lot / max(math.prod(1 - rate for rate in self.scrap_rates), _NEARLY) - _NEARLY)
        lot = self._rounded_up(max(lot, self.minimum))
        # Each operation rounds its own loss, so the yield alone can fall an item short.
        while self.scrap_rates and self.output(lot) < short and lot < 1e12:
            lot = self._rounded_up(math.ceil(lot * (1 + 1e-4)) if lot > 1e4 else lot + 1)
        if not self.maximum or lot <= self.maximum:
            return lot
        return (
            self.maximum
            if not self.multiple
            else round(math.floor(self.maximum / self.multiple + _NEARLY) * self.multiple, 9)
        )

    def _rounded_up(self, lot: float) -> float:
        return round(math.ceil(lot / self.multiple - _NEARLY) * self.multiple, 9) if self.multiple else lot
