"""Changes the predicate renaming, and keeps both similarities up to date. A move is a few changes."""

from kato_engine.matching.arrays import GIVEN_NAMES, STEPS, UNMAPPED, Climb, Programs, Search
from kato_engine.matching.kernels.jit import inlined, kernel
from kato_engine.matching.kernels.links import (
    ACCEPTED,
    ACTIVE,
    BEST,
    CEILING,
    CELL,
    CELLS_TOUCHED,
    CHANGES,
    COLUMN,
    END,
    EXACT,
    FIRST,
    LEFT_OFFSET,
    LEFT_RULES,
    LEFT_TOTAL,
    LENGTH,
    LINE_TOUCHED,
    MOVE,
    NEXT_LINK,
    OLD_ACTIVE,
    OLD_BEST,
    OLD_EXACT,
    OLD_VALUE,
    RENAMED,
    RIGHT_OFFSET,
    RIGHT_PREDICATES,
    RIGHT_RULES,
    RIGHT_TOTAL,
    ROW,
    TOUCHED,
    VALUE,
)
from kato_engine.matching.kernels.rules import shared_literals

_ROUNDING = 1e-10


@inlined
def better(
    left: float, right: float, renamed: int, old_left: float, old_right: float, old_renamed: int
) -> bool:
    """The larger direction decides, then the smaller, then who renames less."""
    larger = max(left, right) - max(old_left, old_right)
    if abs(larger) > _ROUNDING:
        return larger > 0
    smaller = min(left, right) - min(old_left, old_right)
    if abs(smaller) > _ROUNDING:
        return smaller > 0
    return renamed < old_renamed


@inlined
def propose(search: Search, climb: Climb, mine: int, theirs: int) -> None:
    """Adds a change to the move. Whoever had `theirs` gets the old partner of `mine`, if that is of use."""
    old = search.renaming[mine]
    if old == theirs:
        return
    rival = climb.source[theirs] if theirs != UNMAPPED else UNMAPPED
    if rival != UNMAPPED:
        _change(search, climb, rival, UNMAPPED)
    _change(search, climb, mine, theirs)
    if rival != UNMAPPED and old != UNMAPPED and linked(climb, rival, old):
        _change(search, climb, rival, old)


@inlined
def linked(climb: Climb, mine: int, theirs: int) -> bool:
    return climb.first_link[mine * climb.sizes[RIGHT_PREDICATES] + theirs] != 0  # type: ignore[no-any-return]


@inlined
def _change(search: Search, climb: Climb, mine: int, theirs: int) -> None:
    count = climb.sizes[CHANGES]
    climb.changes[count, 0], climb.changes[count, 1] = mine, search.renaming[mine]
    climb.sizes[CHANGES] = count + 1
    _map(search, climb, mine, theirs)


@inlined
def _map(search: Search, climb: Climb, mine: int, theirs: int) -> None:
    if search.renaming[mine] != UNMAPPED:
        climb.source[search.renaming[mine]] = UNMAPPED
    search.renaming[mine] = theirs
    if theirs != UNMAPPED:
        climb.source[theirs] = mine


@kernel
def make_move(programs: Programs, search: Search, climb: Climb, always: bool) -> bool:
    """Scores the proposed changes, and takes them back unless they are better or `always` is set."""
    sizes, totals = climb.sizes, climb.totals
    if sizes[CHANGES] == 0:
        return False
    sizes[MOVE] += 1
    renamed = sizes[RENAMED] + _switch_links(search, climb)
    lines = _touch_lines(climb)
    left = right = 0.0
    accepted = True
    # Upper bounds are enough to turn most moves down.
    for exactly in range(2):
        left, right = _rescore(programs, search, climb, lines, exactly == 1)
        if not always and not better(
            left, right, renamed, totals[LEFT_TOTAL], totals[RIGHT_TOTAL], sizes[RENAMED]
        ):
            accepted = False
            break
    if accepted:
        totals[LEFT_TOTAL], totals[RIGHT_TOTAL], sizes[RENAMED] = left, right, renamed
        sizes[ACCEPTED] += 1
    else:
        _take_back(search, climb, lines)
    sizes[CHANGES] = 0
    return accepted


@inlined
def _switch_links(search: Search, climb: Climb) -> int:
    """Returns how many more predicates are renamed."""
    sizes, cells = climb.sizes, climb.cells
    more_renamed = touched = steps = 0
    for change in range(sizes[CHANGES]):
        mine = climb.changes[change, 0]
        if climb.changed_in[mine] == sizes[MOVE]:
            continue
        climb.changed_in[mine] = sizes[MOVE]
        if climb.changes[change, 1] == search.renaming[mine]:
            continue
        for step in range(-1, 2, 2):
            theirs = climb.changes[change, 1] if step < 0 else search.renaming[mine]
            if theirs == UNMAPPED:
                continue
            more_renamed += step * (theirs != climb.namesake[mine])
            link = climb.first_link[mine * sizes[RIGHT_PREDICATES] + theirs]
            while link:
                cell = climb.links[link, CELL]
                if cells[cell, TOUCHED] != sizes[MOVE]:
                    cells[cell, TOUCHED] = sizes[MOVE]
                    cells[cell, OLD_VALUE], cells[cell, OLD_EXACT] = cells[cell, VALUE], cells[cell, EXACT]
                    cells[cell, OLD_ACTIVE] = cells[cell, ACTIVE]
                    climb.touched_cells[touched] = cell
                    touched += 1
                cells[cell, ACTIVE] += step
                link = climb.links[link, NEXT_LINK]
                steps += 1
    sizes[CELLS_TOUCHED] = touched
    search.counters[STEPS] += steps + 4
    return more_renamed


@inlined
def _touch_lines(climb: Climb) -> int:
    """Lists the lines whose best match may have changed."""
    cells, lines = climb.cells, climb.lines
    count = 0
    for k in range(climb.sizes[CELLS_TOUCHED]):
        cell = climb.touched_cells[k]
        cells[cell, VALUE] = min(cells[cell, ACTIVE], cells[cell, CEILING])
        cells[cell, EXACT] = cells[cell, VALUE] <= 1
        for side in range(ROW, COLUMN + 1):
            line = cells[cell, side]
            matters = cells[cell, VALUE] > lines[line, BEST] or cells[cell, OLD_VALUE] >= max(
                1, lines[line, BEST]
            )
            if matters and lines[line, LINE_TOUCHED] != climb.sizes[MOVE]:
                lines[line, LINE_TOUCHED] = climb.sizes[MOVE]
                lines[line, OLD_BEST] = lines[line, BEST]
                climb.touched_lines[count] = line
                count += 1
    return count


@inlined
def _rescore(
    programs: Programs, search: Search, climb: Climb, count: int, exactly: bool
) -> tuple[float, float]:
    sizes, cells, lines = climb.sizes, climb.cells, climb.lines
    left = right = 0.0
    for k in range(count):
        line = climb.touched_lines[k]
        while True:
            top = rank = -1
            for position in range(lines[line, FIRST], lines[line, END]):
                cell = climb.line_cells[position]
                if 2 * cells[cell, VALUE] + cells[cell, EXACT] > rank:
                    top, rank = cell, 2 * cells[cell, VALUE] + cells[cell, EXACT]
            search.counters[STEPS] += 1 + (lines[line, END] - lines[line, FIRST]) // 4
            if cells[top, EXACT] or not exactly:
                break
            mine, theirs = sizes[LEFT_OFFSET] + cells[top, ROW], sizes[RIGHT_OFFSET] + cells[top, COLUMN]
            cells[top, VALUE] = shared_literals(programs, search, mine, theirs, GIVEN_NAMES)
            cells[top, EXACT] = 1
        lines[line, BEST] = cells[top, VALUE]
        gain = (lines[line, BEST] - lines[line, OLD_BEST]) / lines[line, LENGTH]
        if line < sizes[LEFT_RULES]:
            left += gain
        else:
            right += gain
    totals = climb.totals
    return totals[LEFT_TOTAL] + left / sizes[LEFT_RULES], totals[RIGHT_TOTAL] + right / sizes[RIGHT_RULES]


@inlined
def _take_back(search: Search, climb: Climb, lines: int) -> None:
    cells = climb.cells
    for k in range(climb.sizes[CELLS_TOUCHED]):
        cell = climb.touched_cells[k]
        cells[cell, VALUE], cells[cell, EXACT] = cells[cell, OLD_VALUE], cells[cell, OLD_EXACT]
        cells[cell, ACTIVE] = cells[cell, OLD_ACTIVE]
    for k in range(lines):
        climb.lines[climb.touched_lines[k], BEST] = climb.lines[climb.touched_lines[k], OLD_BEST]
    for change in range(climb.sizes[CHANGES] - 1, -1, -1):
        _map(search, climb, climb.changes[change, 0], climb.changes[change, 1])
