"""Puts two lists of rows side by side, so that matched rules begin on the same line."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Anchor = tuple[int, int]
MOST_PADDING = 10


def _chain(start: Anchor, anchors: Iterable[Anchor], direction: int, most: int) -> list[Anchor]:
    chain = [start]
    for a, b in anchors:
        step_a, step_b = (a - chain[-1][0]) * direction, (b - chain[-1][1]) * direction
        if step_a > 0 and step_b > 0 and abs(step_a - step_b) <= most:
            chain.append((a, b))
    return chain[1:]


def aligned(
    left: Sequence[Item],
    right: Sequence[Item],
    current: Anchor,
    anchors: Sequence[Anchor],
    most: int = MOST_PADDING,
) -> tuple[list[Item | None], list[Item | None], int]:
    """Both lists whole and in order, padded with None, and the place of the `current` rows in them.

    Students reorder rules, so not all of the sorted `anchors` can be level at once. The current one always
    is, and from it the alignment spreads to those that follow in the same order on both sides, for
    at `most` so many blank rows each.
    """
    chain = [
        *reversed(_chain(current, reversed(anchors), -1, most)),
        current,
        *_chain(current, anchors, 1, most),
    ]
    first = chain[0]
    sheet_a: list[Item | None] = [None] * max(first[1] - first[0], 0)
    sheet_b: list[Item | None] = [None] * max(first[0] - first[1], 0)
    done_a = done_b = place = 0
    for a, b in (*chain, (len(left), len(right))):
        sheet_a += left[done_a:a]
        sheet_b += right[done_b:b]
        level(sheet_a, sheet_b)
        if (a, b) == current:
            place = len(sheet_a)
        done_a, done_b = a, b
    return sheet_a, sheet_b, place


def level(left: list[Item | None], right: list[Item | None]) -> None:
    left += [None] * (len(right) - len(left))
    right += [None] * (len(left) - len(right))
