"""Tries the renaming that a cell suggests: the pairs of predicates in the best match of its two rules.

That match leans towards the active links, and depends on nothing else that changes. So it is kept with the
bits of the links that it was made under, and searched anew only when they differ. It costs the same steps.
"""

from kato_engine.matching.arrays import (
    BOUND_FOR_ANY_NAMES,
    LEFT_PREDICATE,
    RAN_OUT,
    RIGHT_PREDICATE,
    STEPS,
    Climb,
    Programs,
    Search,
)
from kato_engine.matching.kernels.jit import inlined, kernel
from kato_engine.matching.kernels.links import (
    ACTIVE_BITS,
    BEST,
    CEILING,
    COLUMN,
    FIRST_PAIR,
    LEFT_OFFSET,
    MADE_UNDER,
    MATCH_STEPS,
    NEXT_BIT,
    PAIR_COUNT,
    RIGHT_OFFSET,
    ROW,
    SUGGESTED_PAIRS,
)
from kato_engine.matching.kernels.moves import make_move, propose, set_ceiling, try_partner
from kato_engine.matching.kernels.rules import shared_literals


@inlined
def try_suggestion(programs: Programs, search: Search, climb: Climb, cell: int) -> bool:
    """Makes the move that the cell suggests if it is better."""
    cells, known, pairs = climb.cells, climb.suggestions, climb.suggested_pairs
    if known[cell, MADE_UNDER] == cells[cell, ACTIVE_BITS]:
        search.counters[STEPS] += known[cell, MATCH_STEPS]
    else:
        _match(programs, search, climb, cell)
    first, count = known[cell, FIRST_PAIR], known[cell, PAIR_COUNT]
    if count <= min(climb.lines[cells[cell, ROW], BEST], climb.lines[cells[cell, COLUMN], BEST]):
        return False
    new = last = 0
    for k in range(first, first + count):
        is_new = search.renaming[pairs[k, 0]] != pairs[k, 1]
        new, last = new + is_new, max(last, k * is_new)
    if new == 1:
        return try_partner(programs, search, climb, pairs[last, 0], pairs[last, 1])
    for k in range(first, first + count):
        propose(search, climb, pairs[k, 0], pairs[k, 1])
    return make_move(programs, search, climb, False)


@kernel
def _match(programs: Programs, search: Search, climb: Climb, cell: int) -> None:
    sizes, cells, known = climb.sizes, climb.cells, climb.suggestions
    if known[cell, FIRST_PAIR] < 0:
        known[cell, FIRST_PAIR] = sizes[SUGGESTED_PAIRS]
        sizes[SUGGESTED_PAIRS] += cells[cell, CEILING]
    mine, theirs = sizes[LEFT_OFFSET] + cells[cell, ROW], sizes[RIGHT_OFFSET] + cells[cell, COLUMN]
    steps, search.counters[RAN_OUT] = search.counters[STEPS], 0
    shared = shared_literals(programs, search, mine, theirs, BOUND_FOR_ANY_NAMES)
    if not search.counters[RAN_OUT]:
        set_ceiling(climb, cell, shared)
    known[cell, MADE_UNDER] = cells[cell, ACTIVE_BITS] if known[cell, NEXT_BIT] else -1
    known[cell, MATCH_STEPS], known[cell, PAIR_COUNT] = search.counters[STEPS] - steps, shared
    for k in range(shared):
        pair, candidate = known[cell, FIRST_PAIR] + k, search.best[k]
        climb.suggested_pairs[pair, 0] = search.candidates[candidate, LEFT_PREDICATE]
        climb.suggested_pairs[pair, 1] = search.candidates[candidate, RIGHT_PREDICATE]
