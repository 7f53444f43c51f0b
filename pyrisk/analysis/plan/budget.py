"""A budget, as a user writes it."""

import math
import re
from dataclasses import dataclass
from typing import Self

from pyrisk.errors import InputError
from pyrisk.wording import quoted

# A comma must part thousands, since 1,5 may mean one and a half.
_WRITTEN = re.compile(r"(\d{1,3}(?:,\d{3})+(?:\.\d*)?|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?) ?([km%]?)", re.ASCII)
_TIMES = {"": 1, "k": 1e3, "m": 1e6, "%": 0.01}
_MOST = 1e18


@dataclass(frozen=True)
class Budget:
    number: float
    is_share: bool  # of the cost of all works

    @classmethod
    def of(cls, given: float | str) -> Self:
        written = _WRITTEN.fullmatch(str(given).strip().lower().replace("_", ""))
        number = float(written[1].replace(",", "")) * _TIMES[written[2]] if written else math.nan
        if not (written and number <= _MOST):
            raise InputError(
                f"--budget takes an amount from 0 up, such as 2500000 or 2.5M, or a share of the cost of all works, "
                f"such as 2%. It is {quoted(given)}."
            )
        return cls(number, is_share=written[2] == "%")

    def amount(self, full_cost: float) -> float:
        return self.number * full_cost if self.is_share else self.number
