"""Numbers the names in a set of labelled items so that no renaming and no reordering changes the result."""

from collections import Counter
from collections.abc import Hashable, Sequence

from kato_engine.canonical.shapes import Orders

# Bounds the work on a highly symmetric rule, where the untried choices are nearly always equivalent.
_MOST_STEPS = 20_000
_MOST_STEPS_FOR_ONE_CHOICE = 500_000

Labelled = tuple[str, Orders]
_Colours = dict[str, int]


def numbered(items: Sequence[Labelled]) -> Hashable:
    """Returns the items, sorted, with numbers for their names.

    Names get colours by where they stand. Among those that stay alike, each is singled out in turn, and the
    least result counts.
    """
    colours = _pinned(items)
    if -1 not in colours.values():
        return _written(items, colours)
    size = sum(len(orders) * (1 + len(orders[0])) for _, orders in items)
    results: list[tuple[tuple[str, tuple[int, ...]], ...]] = []
    waiting, steps = [(colours, "")], 0
    while waiting and (not results or steps < _MOST_STEPS):
        colours, chosen = waiting.pop()
        colours, rounds = _refined(items, colours | {chosen: len(colours)} if chosen else colours)
        steps += rounds * size
        counts = Counter(colours.values())
        fewest = min(((count, colour) for colour, count in counts.items() if count > 1), default=None)
        if fewest and steps < _MOST_STEPS_FOR_ONE_CHOICE:
            waiting += [(colours, name) for name, colour in colours.items() if colour == fewest[1]]
        else:
            in_order = sorted(colours, key=colours.__getitem__)
            results.append(_written(items, {name: number for number, name in enumerate(in_order)}))
    return min(results)


def _pinned(items: Sequence[Labelled]) -> _Colours:
    """Numbers the names of the items that have a label to themselves and one order. The others get -1."""
    labels = Counter(label for label, _ in items)
    colours: _Colours = {}
    for label, orders in sorted(items):
        if labels[label] == len(orders) == 1:
            for name in orders[0]:
                colours.setdefault(name, len(colours))
    return {name: colours.get(name, -1) for _, orders in items for name in orders[0]}


def _refined(items: Sequence[Labelled], colours: _Colours) -> tuple[_Colours, int]:
    """Tells names apart by the colours that stand beside them, until no more are. Also counts the rounds."""
    rounds = 0
    while True:
        rounds += 1
        places: dict[str, list[tuple[str, int, tuple[int, ...]]]] = {name: [] for name in colours}
        for label, orders in items:
            for order in orders:
                beside = tuple([colours[name] for name in order])
                for position, name in enumerate(order):
                    places[name].append((label, position, beside))
        uses = {name: (colours[name], tuple(sorted(found))) for name, found in places.items()}
        rank = {use: number for number, use in enumerate(sorted(set(uses.values())))}
        done = len(rank) in (len(colours), len(set(colours.values())))
        colours = {name: rank[use] for name, use in uses.items()}
        if done:
            return colours, rounds


def _written(items: Sequence[Labelled], numbers: _Colours) -> tuple[tuple[str, tuple[int, ...]], ...]:
    number = numbers.__getitem__
    return tuple(
        sorted([(label, min([tuple(map(number, order)) for order in orders])) for label, orders in items])
    )
