"""Ranges written ``start:stop:step``, and what to say when MATLAB's ``start:step:stop`` was meant."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self


@dataclass(frozen=True)
class Range:
    """Evenly spaced numbers, with the stop included if a step lands on it."""

    start: Fraction
    stop: Fraction
    step: Fraction

    @property
    def count(self) -> int:
        """The number of values; zero if the step does not lead to the stop."""
        return max((self.stop - self.start) // self.step + 1, 0) if self.step else 0

    def check(self, typed: Sequence[str], remarks: list[str]) -> None:
        """Refuse a range that makes sense in MATLAB's order alone, and remark on one that is likelier so.

        ``typed`` holds the texts between the colons. Without a step there is no order to doubt.
        """
        matlab = self._swapped() if len(typed) == 3 else self
        is_odd = self.count <= 1 or not self._lands()
        if is_odd and matlab.count > max(self.count, 1):
            raise ValueError(step_comes_last(typed))
        if not self.count:
            raise ValueError("the step does not lead from the start to the stop")
        if matlab._plausibility() > self._plausibility():
            remarks.append(
                f"{':'.join(typed)} is read as start:stop:step, which gives {self._listed()}; "
                f"in MATLAB's order it would give {matlab._listed()}, and for that write {_reordered(typed)}"
            )

    def _swapped(self) -> Self:
        return type(self)(self.start, self.step, self.stop)

    def _lands(self) -> bool:
        return self.start + (self.count - 1) * self.step == self.stop

    def _plausibility(self) -> tuple[bool, int]:
        return self.count > 2 and self._lands(), self.count

    def _listed(self) -> str:
        def value(index: int) -> str:
            number = self.start + index * self.step
            return f"{float(number):g}" if abs(number) < 1e300 else "∞"

        if self.count <= 5:
            return ", ".join(map(value, range(self.count)))
        return f"{value(0)}, {value(1)}, …, {value(self.count - 1)}"


def step_comes_last(typed: Sequence[str]) -> str:
    """Why three numbers in MATLAB's order are refused, with what to type."""
    return f"the step comes last; did you mean {_reordered(typed)}?"


def _reordered(typed: Sequence[str]) -> str:
    start, step, stop = (part.strip() for part in typed)
    return f"{start}:{stop}:{step}"
