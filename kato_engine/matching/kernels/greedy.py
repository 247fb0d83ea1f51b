"""Matches two rules literal by literal and never goes back, for where branch and bound runs out of steps.

That happens with hundreds of look-alike literals, as in an all-different constraint. There most first choices
are as good as any, so a copy with a small edit still scores close to 1.
"""

from kato_engine.matching.arrays import (
    DETOURS,
    LEFT,
    LEFT_PREDICATE,
    ORDER_COUNT,
    ORDER_LENGTH,
    ORDERS,
    PREDICATE_MASK,
    RIGHT,
    RIGHT_ORDER,
    RIGHT_PREDICATE,
    STEPS,
    UNMAPPED,
    Programs,
    Search,
)
from kato_engine.matching.kernels.jit import inlined, kernel

_MOST_STEPS = 10_000_000


@kernel
def improve_greedily(programs: Programs, search: Search, left: int, right: int, known: int) -> int:
    """Replaces the `known` candidates in search.best if it finds more, under search.renaming."""
    search.counters[DETOURS] += 1
    for names_first in range(2):
        count = _take_literals(programs, search, left, right, 0, True) if names_first else 0
        count = _take_literals(programs, search, left, right, count, False)
        for k in range(count):
            _enter(programs, search, left, right, k, False)
            if count > known:
                search.best[k] = k
                for column in range(RIGHT_PREDICATE + 1):
                    search.candidates[k, column] = search.known[k, column]
        known = max(known, count)
    return known


@kernel
def _take_literals(
    programs: Programs, search: Search, left: int, right: int, count: int, same_names: bool
) -> int:
    """Adds to search.known the first partner that fits each left literal, and returns the new count."""
    literals, start, steps = programs.literals, programs.literal_start, 0
    for i in range(start[left], start[left + 1]):
        predicate = programs.key[i] & PREDICATE_MASK
        wanted, j = programs.key[i] - predicate + search.renaming[predicate], start[right]
        if search.renaming[predicate] == UNMAPPED or steps > _MOST_STEPS:
            continue
        while j < start[right + 1] and search.paired[i - start[left], 0] == UNMAPPED:
            if programs.key[j] == wanted and search.paired[j - start[right], 1] == UNMAPPED:
                for order in range(literals[j, ORDER_COUNT]):
                    right_order = literals[j, ORDERS] + order * literals[j, ORDER_LENGTH]
                    if _fits(programs, search, i, right_order, same_names):
                        search.known[count, LEFT], search.known[count, RIGHT] = i, j
                        search.known[count, RIGHT_ORDER] = right_order
                        search.known[count, LEFT_PREDICATE] = predicate
                        search.known[count, RIGHT_PREDICATE] = search.renaming[predicate]
                        _enter(programs, search, left, right, count, True)
                        count += 1
                        break
            j += 1
        steps += j - start[right]
    search.counters[STEPS] += steps
    return count


@inlined
def _fits(programs: Programs, search: Search, literal: int, right_order: int, same_names: bool) -> bool:
    for k in range(programs.literals[literal, ORDER_LENGTH]):
        mine = programs.variables[programs.literals[literal, ORDERS] + k]
        theirs = programs.variables[right_order + k]
        free = search.forward[mine] == search.backward[theirs] == UNMAPPED
        if not (search.forward[mine] == theirs or free) or (same_names and mine != theirs):
            return False
    return True


@inlined
def _enter(programs: Programs, search: Search, left: int, right: int, row: int, present: bool) -> None:
    """Marks the literals and variables of a row of search.known as taken, or as free again."""
    i, j = search.known[row, LEFT], search.known[row, RIGHT]
    search.paired[i - programs.literal_start[left], 0] = j if present else UNMAPPED
    search.paired[j - programs.literal_start[right], 1] = i if present else UNMAPPED
    for k in range(programs.literals[i, ORDER_LENGTH]):
        mine = programs.variables[programs.literals[i, ORDERS] + k]
        theirs = programs.variables[search.known[row, RIGHT_ORDER] + k]
        search.forward[mine] = theirs if present else UNMAPPED
        search.backward[theirs] = mine if present else UNMAPPED
