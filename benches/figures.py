"""The rows of a benchmark's table, with two significant figures."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median


class Median(float):
    """The median of several measurements, which remembers the least and the greatest."""

    low: float
    high: float

    def __new__(cls, values: Iterable[float]) -> "Median":
        ordered = sorted(values)
        self = super().__new__(cls, median(ordered))
        self.low, self.high = ordered[0], ordered[-1]
        return self


@dataclass
class Row:
    work: str
    figure: str
    against: str = ""
    ratio: str = ""


def rounded(value: float) -> str:
    """As in 0.035, 1.0, 12 and 300,000,000."""
    mantissa, exponent = f"{value:.1e}".split("e")
    decimals = max(0, 1 - int(exponent)) if value else 0
    return f"{float(f'{mantissa}e{exponent}'):,.{decimals}f}"


def with_spread(value: float, unit: str) -> str:
    """As in `1.2 s (0.98 to 1.5)`. A single measurement has no spread."""
    text = f"{rounded(value)} {unit}"
    if isinstance(value, Median) and rounded(value.low) != rounded(value.high):
        return f"{text} ({rounded(value.low)} to {rounded(value.high)})"
    return text


def is_tie(ours: float, theirs: float) -> bool:
    """Whether the two ranges overlap, and the medians are within a quarter of each other."""
    if not (isinstance(ours, Median) and isinstance(theirs, Median)):
        return False
    overlap = ours.low <= theirs.high and theirs.low <= ours.high
    return overlap and max(ours, theirs) < 1.25 * min(ours, theirs)


def timed(work: str, ours: float, other: str, theirs: float, unit: str = "s") -> Row:
    """Compares two times."""
    if is_tie(ours, theirs):
        ratio = "about level"
    elif ours < theirs:
        ratio = f"{rounded(theirs / ours)} times as fast"
    else:
        ratio = f"{rounded(ours / theirs)} times as long"
    return Row(work, with_spread(ours, unit), f"{other}: {with_spread(theirs, unit)}", ratio)


def counted(work: str, ours: float, other: str, theirs: float, unit: str) -> Row:
    """Compares two amounts of anything else."""
    against = f"{other}: {with_spread(theirs, unit)}"
    return Row(work, with_spread(ours, unit), against, f"{ours / theirs:.2f} times")
