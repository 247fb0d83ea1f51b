"""Searches for the one renaming of predicates that suits a pair best.

Equal names stay if no renaming could do better, and few possible renamings are all tried.

Otherwise the search starts from the best of three: equal names, the predicates that the rules vote for, and,
for programs with one outline, those that are used in the same way. From there it climbs: it adopts the
renaming that a pair of rules suggests whenever that raises the score. Steps that are left go into jumping
away from the best renaming and climbing again.
"""

from kato_engine.matching.arrays import (
    BUILT_IN,
    JUMP_CHANGES,
    STEPS,
    UNMAPPED,
    Climb,
    Programs,
    Search,
    Sweep,
)
from kato_engine.matching.kernels.jit import inlined, kernel
from kato_engine.matching.kernels.links import (
    ACCEPTED,
    BEST,
    CEILING,
    CELLS,
    COLUMN,
    HAS_FACTS,
    KEPT_LEFT,
    KEPT_RENAMED,
    KEPT_RIGHT,
    LEFT_FACTS,
    LEFT_PREDICATES,
    LEFT_RULES,
    LEFT_SIZE,
    LEFT_TOTAL,
    LENGTH,
    PAIRS,
    RENAMED,
    RIGHT_FACTS,
    RIGHT_PREDICATES,
    RIGHT_RULES,
    RIGHT_SIZE,
    RIGHT_TOTAL,
    ROW,
    TRIED,
    link_programs,
)
from kato_engine.matching.kernels.moves import better, linked, make_move, propose, try_partner
from kato_engine.matching.kernels.programs import keep_names, predicate_count
from kato_engine.matching.kernels.suggestions import try_suggestion

_MOST_TRIED_IN_FULL = 3_000
_MOST_STEPS = 20_000_000
_PERFECT = 1 - 1e-9
_CELLS_PER_PAIR = 6  # each pair of predicates that could stand for each other is a choice to weigh
_LEAST_SIZE = 250
_ALIKE = 0.7
_ALIKE_EFFORT = 10


@inlined
def may_be_renamed_copy(programs: Programs, left: int, right: int) -> bool:
    same_count = predicate_count(programs, left) == predicate_count(programs, right)
    return same_count and programs.outline[left] == programs.outline[right]


@inlined
def partner_by_use(programs: Programs, left: int, right: int, position: int) -> tuple[int, int]:
    by_use, start = programs.predicate_by_use, programs.predicate_start
    return by_use[start[left] + position], by_use[start[right] + position]


@inlined
def find_renaming(
    programs: Programs, search: Search, sweep: Sweep, climb: Climb, left: int, right: int, effort: int
) -> bool:
    """Leaves the renaming in search.renaming. False if the pair is too large to search."""
    if not link_programs(programs, search, sweep, climb, left, right):
        return False
    sizes, totals = climb.sizes, climb.totals
    search.counters[STEPS] = 0
    keep_names(programs, climb.namesake, left, right)
    for mine in range(sizes[LEFT_PREDICATES]):
        propose(search, climb, mine, climb.namesake[mine])
    make_move(programs, search, climb, True)
    if _is_unbeatable(climb):
        return True
    _keep(search, climb)
    if may_be_renamed_copy(programs, left, right):
        for position in range(sizes[LEFT_PREDICATES]):
            mine, theirs = partner_by_use(programs, left, right, position)
            if linked(climb, mine, theirs):
                propose(search, climb, mine, theirs)
        make_move(programs, search, climb, False)
    _propose_votes(search, climb)
    make_move(programs, search, climb, False)
    _keep(search, climb)
    if _count_renamings(climb) <= _MOST_TRIED_IN_FULL and _try_all(programs, search, climb):
        _return_to_kept(programs, search, climb)
        return True
    kick = 0
    while True:
        _climb(programs, search, climb, effort)
        _keep_if_better(search, climb)
        _return_to_kept(programs, search, climb)
        if (
            kick == sizes[PAIRS]
            or min(totals[KEPT_LEFT], totals[KEPT_RIGHT]) > _PERFECT
            or search.counters[STEPS] > _budget(climb, effort)
        ):
            break
        _propose_jump(search, climb, kick)
        make_move(programs, search, climb, True)
        kick += 1
    _rename_less(programs, search, climb)
    return True


@inlined
def _is_unbeatable(climb: Climb) -> bool:
    """Says whether every rule already has the most that any renaming could give it."""
    sizes = climb.sizes
    facts = sizes[LEFT_SIZE] - sizes[LEFT_RULES] + sizes[RIGHT_SIZE] - sizes[RIGHT_RULES]
    return _next_promising(climb, 0) == sizes[CELLS] and sizes[LEFT_FACTS] + sizes[RIGHT_FACTS] == facts  # type: ignore[no-any-return]


@inlined
def _propose_jump(search: Search, climb: Climb, kick: int) -> None:
    """Proposes scattered changes, mostly well-voted ones, since another climb may end higher."""
    pairs = climb.sizes[PAIRS]
    for change in range(JUMP_CHANGES):
        scattered = (7919 * kick + 104729 * change) % pairs
        k = scattered * scattered // pairs
        propose(search, climb, climb.linked_pairs[k, 0], climb.linked_pairs[k, 1])
    climb.sizes[ACCEPTED] += 1  # every cell is worth another try


@inlined
def _budget(climb: Climb, effort: int) -> int:
    """Returns how many steps the search gets. Likely copies get more, since a grader reads those."""
    sizes, left, right = climb.sizes, climb.totals[LEFT_TOTAL], climb.totals[RIGHT_TOTAL]
    if sizes[HAS_FACTS]:  # an instance file that both hold does not make them look like copies
        left = (left * sizes[LEFT_SIZE] - sizes[LEFT_FACTS]) / max(1, sizes[LEFT_RULES])
        right = (right * sizes[RIGHT_SIZE] - sizes[RIGHT_FACTS]) / max(1, sizes[RIGHT_RULES])
    larger = max(left, right)
    size = max(climb.sizes[CELLS], _CELLS_PER_PAIR * climb.sizes[PAIRS], _LEAST_SIZE)
    steps = effort * size * (_ALIKE_EFFORT if larger >= _ALIKE else 1)
    return min(steps, _MOST_STEPS)


@inlined
def was_cut_short(search: Search) -> bool:
    """Says whether the last search met the limit for all pairs, and so got fewer steps than its size asks."""
    return search.counters[STEPS] > _MOST_STEPS  # type: ignore[no-any-return]


@inlined
def _keep(search: Search, climb: Climb) -> None:
    climb.totals[KEPT_LEFT], climb.totals[KEPT_RIGHT] = climb.totals[LEFT_TOTAL], climb.totals[RIGHT_TOTAL]
    climb.sizes[KEPT_RENAMED] = climb.sizes[RENAMED]
    for mine in range(climb.sizes[LEFT_PREDICATES]):
        climb.kept[mine] = search.renaming[mine]


@inlined
def _keep_if_better(search: Search, climb: Climb) -> None:
    sizes, totals = climb.sizes, climb.totals
    left, right = totals[LEFT_TOTAL], totals[RIGHT_TOTAL]
    if better(left, right, sizes[RENAMED], totals[KEPT_LEFT], totals[KEPT_RIGHT], sizes[KEPT_RENAMED]):
        _keep(search, climb)


@inlined
def _return_to_kept(programs: Programs, search: Search, climb: Climb) -> None:
    for mine in range(climb.sizes[LEFT_PREDICATES]):
        propose(search, climb, mine, climb.kept[mine])
    make_move(programs, search, climb, True)


@inlined
def _propose_votes(search: Search, climb: Climb) -> None:
    """Hands out partners greedily, by most votes; a namesake's count twice. Also sorts Climb.linked_pairs."""
    sizes, pairs = climb.sizes, climb.linked_pairs
    for mine in range(1, sizes[LEFT_PREDICATES]):
        if climb.namesake[mine] != UNMAPPED and linked(climb, mine, climb.namesake[mine]):
            climb.votes[mine * sizes[RIGHT_PREDICATES] + climb.namesake[mine]] *= 2
    gap = 1
    while 3 * gap < sizes[PAIRS]:
        gap = 3 * gap + 1
    while gap:  # Shell sort, which needs no space
        for k in range(gap, sizes[PAIRS]):
            mine, theirs = pairs[k, 0], pairs[k, 1]
            votes = _votes(climb, mine, theirs)
            while k >= gap and _votes(climb, pairs[k - gap, 0], pairs[k - gap, 1]) < votes:
                pairs[k, 0], pairs[k, 1] = pairs[k - gap, 0], pairs[k - gap, 1]
                k -= gap
            pairs[k, 0], pairs[k, 1] = mine, theirs
        gap //= 3
    for mine in range(sizes[LEFT_PREDICATES]):
        climb.choice[mine] = 0
    for k in range(sizes[PAIRS]):
        mine, theirs = pairs[k, 0], pairs[k, 1]
        rival = climb.source[theirs]
        if not climb.choice[mine] and (rival == UNMAPPED or not climb.choice[rival]):
            climb.choice[mine] = 1
            propose(search, climb, mine, theirs)


@inlined
def _votes(climb: Climb, mine: int, theirs: int) -> float:
    return climb.votes[mine * climb.sizes[RIGHT_PREDICATES] + theirs]  # type: ignore[no-any-return]


@inlined
def _count_renamings(climb: Climb) -> int:
    """Returns an upper bound, which is cut off once it is too many."""
    for mine in range(climb.sizes[LEFT_PREDICATES]):
        climb.choice[mine] = 1
    for k in range(climb.sizes[PAIRS]):
        climb.choice[climb.linked_pairs[k, 0]] += 1
    count = 1
    for mine in range(climb.sizes[LEFT_PREDICATES]):
        count = min(count * climb.choice[mine], _MOST_TRIED_IN_FULL + 1)
    return count


@inlined
def _try_all(programs: Programs, search: Search, climb: Climb) -> bool:
    """Counts through every renaming, as an odometer does. False if the steps run out first."""
    sizes = climb.sizes
    for mine in range(1, sizes[LEFT_PREDICATES]):
        propose(search, climb, mine, UNMAPPED)
    while search.counters[STEPS] <= _MOST_STEPS:
        make_move(programs, search, climb, True)
        _keep_if_better(search, climb)
        mine, theirs = 0, UNMAPPED
        while theirs == UNMAPPED:
            mine += 1
            if mine == sizes[LEFT_PREDICATES]:
                make_move(programs, search, climb, True)
                return True
            theirs = max(search.renaming[mine], BUILT_IN) + 1
            while theirs < sizes[RIGHT_PREDICATES] and (
                climb.source[theirs] != UNMAPPED or not linked(climb, mine, theirs)
            ):
                theirs += 1
            if theirs == sizes[RIGHT_PREDICATES]:
                theirs = UNMAPPED
            propose(search, climb, mine, theirs)
    _return_to_kept(programs, search, climb)
    return False


@kernel
def _climb(programs: Programs, search: Search, climb: Climb, effort: int) -> None:
    """Tries the cells that promise most first, then every single change, until nothing helps."""
    sizes = climb.sizes
    accepted, budget = -1, _budget(climb, effort)
    while accepted != sizes[ACCEPTED] and min(climb.totals[LEFT_TOTAL], climb.totals[RIGHT_TOTAL]) < _PERFECT:
        accepted = sizes[ACCEPTED]
        for stage in range(4):
            promise = 1.0 - 0.33 * stage
            cell = _next_promising(climb, 0)
            while cell < sizes[CELLS]:
                if (climb.cells[cell, TRIED] < accepted) & (_promise(climb, cell) >= promise):  # one branch
                    if search.counters[STEPS] > budget:
                        return
                    climb.cells[cell, TRIED] = accepted
                    if try_suggestion(programs, search, climb, cell):
                        budget = _budget(climb, effort)
                cell = _next_promising(climb, cell + 1)
        for k in range(sizes[PAIRS]):
            if search.counters[STEPS] > budget:
                return
            if try_partner(programs, search, climb, climb.linked_pairs[k, 0], climb.linked_pairs[k, 1]):
                budget = _budget(climb, effort)


@inlined
def _next_promising(climb: Climb, start: int) -> int:
    """Finds the first cell from `start` on that could raise one of its lines, or else the end.

    Few can, and until a move is accepted no more will, so the answer is kept that long.
    """
    cells, lines, skips = climb.cells, climb.lines, climb.skips
    if skips[start, 0] != climb.sizes[ACCEPTED]:
        cell = start
        while cell < climb.sizes[CELLS] and cells[cell, CEILING] <= min(
            lines[cells[cell, ROW], BEST], lines[cells[cell, COLUMN], BEST]
        ):
            cell += 1
        skips[start, 0], skips[start, 1] = climb.sizes[ACCEPTED], cell
    return skips[start, 1]  # type: ignore[no-any-return]


@inlined
def _promise(climb: Climb, cell: int) -> float:
    """Returns how much σ the cell's two rules could gain."""
    gain = 0.0
    for side in range(ROW, COLUMN + 1):
        line = climb.cells[cell, side]
        gain += max(0, climb.cells[cell, CEILING] - climb.lines[line, BEST]) / climb.lines[line, LENGTH]
    return gain


@inlined
def _rename_less(programs: Programs, search: Search, climb: Climb) -> None:
    """Drops the renamings that gain nothing, so that those shown to the grader all matter."""
    for mine in range(1, climb.sizes[LEFT_PREDICATES]):
        namesake = climb.namesake[mine]
        for attempt in range(2):
            if search.renaming[mine] != namesake and search.renaming[mine] != UNMAPPED:
                propose(search, climb, mine, UNMAPPED if attempt else namesake)
                make_move(programs, search, climb, False)
