"""The geometry of the pages' pictures. The templates draw them as SVG."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from kato_engine.model.ranking import Ranking

_BARS = 50


class Bar(NamedTuple):
    """A bar of the histogram, for evidence from `start` to `end`. `height` is from 0 to 1."""

    start: float
    end: float
    pairs: int
    height: float


class Histogram(NamedTuple):
    bars: list[Bar]
    ticks: list[tuple[int, float]]  # (pairs, height)
    cut: float | None  # None where pairs are flagged by similarity


class Node(NamedTuple):
    """A label and its place on the unit circle."""

    label: str
    x: float
    y: float


def histogram(ranking: Ranking) -> Histogram:
    """Lays out the bars for a ranking's evidence.

    Heights are logarithmic: the pairs that matter are a few among thousands.
    """
    counts = ranking.histogram.reshape(_BARS, -1).sum(axis=1).tolist()
    top = math.log10(max(*counts, 10)) + 0.3

    def height(pairs: int) -> float:
        return (math.log10(pairs) + 0.3) / top

    return Histogram(
        [Bar(i / _BARS, (i + 1) / _BARS, pairs, height(pairs)) for i, pairs in enumerate(counts) if pairs],
        [(10**power, height(10**power)) for power in range(int(top - 0.3 + 1e-9) + 1)],
        ranking.cut if ranking.threshold is None else None,
    )


def circle(labels: Sequence[str]) -> list[Node]:
    """Spreads labels around a circle.

    An even number of them starts half a step off the top, where two long labels would meet.
    """
    step = 2 * math.pi / len(labels)
    start = -math.pi / 2 - (step / 2 if len(labels) % 2 == 0 else 0)
    return [
        Node(label, math.cos(start + i * step), math.sin(start + i * step)) for i, label in enumerate(labels)
    ]
