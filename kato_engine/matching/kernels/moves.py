"""Changes the predicate renaming, and keeps both similarities up to date. A move is a few changes."""

from kato_engine.matching.arrays import GIVEN_NAMES, STEPS, UNMAPPED, Climb, Programs, Search
from kato_engine.matching.kernels.jit import inlined, kernel
from kato_engine.matching.kernels.links import (
    ACCEPTED,
    ACTIVE,
    BEST,
    BEST_TOUCHED,
    CEILING,
    CELL,
    CELLS_TOUCHED,
    CHANGES,
    COLUMN,
    END,
    EXACT,
    FIRST,
    HAS_FACTS,
    LEFT_FACTS,
    LEFT_GAIN,
    LEFT_OFFSET,
    LEFT_RULES,
    LEFT_SIZE,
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
    RIGHT_FACTS,
    RIGHT_GAIN,
    RIGHT_OFFSET,
    RIGHT_PREDICATES,
    RIGHT_SIZE,
    RIGHT_TOTAL,
    ROW,
    TOUCHED,
    VALUE,
)
from kato_engine.matching.kernels.rules import shared_literals

_ROUNDING = 1e-10
_LAST = (1 << 32) - 1


@inlined
def better(
    left: float, right: float, renamed: int, old_left: float, old_right: float, old_renamed: int
) -> bool:
    """Compares two renamings: the larger direction decides, then the smaller, then who renames less."""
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


@inlined
def make_move(programs: Programs, search: Search, climb: Climb, always: bool) -> bool:
    """Scores the proposed changes, and takes them back unless they are better or `always` is set."""
    return climb.sizes[CHANGES] > 0 and _weigh_changes(programs, search, climb, always)


@kernel
def _weigh_changes(programs: Programs, search: Search, climb: Climb, always: bool) -> bool:
    sizes, totals = climb.sizes, climb.totals
    sizes[MOVE] += 1
    renamed = sizes[RENAMED] + _switch_links(search, climb)
    lines = _touch_lines(climb)
    left = right = 0.0
    accepted = _may_be_better(search, climb, lines, renamed) or always
    if accepted:
        left, right = _rescore(programs, search, climb, lines)
        accepted = always or better(
            left, right, renamed, totals[LEFT_TOTAL], totals[RIGHT_TOTAL], sizes[RENAMED]
        )
    if accepted:
        totals[LEFT_TOTAL], totals[RIGHT_TOTAL], sizes[RENAMED] = left, right, renamed
        sizes[LEFT_FACTS] += sizes[LEFT_GAIN]
        sizes[RIGHT_FACTS] += sizes[RIGHT_GAIN]
        sizes[ACCEPTED] += 1
    else:
        _take_back(search, climb, lines)
    sizes[CHANGES] = 0
    return accepted


@inlined
def _switch_links(search: Search, climb: Climb) -> int:
    """Switches the links of the changes on and off, and returns how many more predicates are renamed."""
    sizes, cells = climb.sizes, climb.cells
    more_renamed = touched = steps = sizes[LEFT_GAIN] = sizes[RIGHT_GAIN] = 0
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
            pair = mine * sizes[RIGHT_PREDICATES] + theirs
            if sizes[HAS_FACTS]:
                sizes[LEFT_GAIN] += step * climb.fact_gains[pair, 0]
                sizes[RIGHT_GAIN] += step * climb.fact_gains[pair, 1]
            link = climb.first_link[pair]
            while link > 0:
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
    count, move = 0, climb.sizes[MOVE]
    for k in range(climb.sizes[CELLS_TOUCHED]):
        cell = climb.touched_cells[k]
        cells[cell, VALUE] = min(cells[cell, ACTIVE], cells[cell, CEILING])
        cells[cell, EXACT] = cells[cell, VALUE] <= 1
        for side in range(ROW, COLUMN + 1):
            line = cells[cell, side]
            best, last = lines[line, BEST], lines[line, LINE_TOUCHED]
            # The processor cannot predict this, so it is worked out without a branch.
            new = ((cells[cell, VALUE] > best) | (cells[cell, OLD_VALUE] >= max(1, best))) & (last != move)
            lines[line, LINE_TOUCHED], lines[line, OLD_BEST] = last + new * (move - last), best
            lines[line, BEST_TOUCHED] = max(cells[cell, VALUE], lines[line, BEST_TOUCHED] * (last == move))
            climb.touched_lines[count] = line
            count += new
    return count


@inlined
def _may_be_better(search: Search, climb: Climb, count: int, renamed: int) -> bool:
    """Weighs the move by upper bounds, which are enough to turn most moves down.

    What a line gains is known at once. What it loses takes a look at all its cells, so losses come last.
    """
    sizes, cells, lines, totals = climb.sizes, climb.cells, climb.lines, climb.totals
    left, right, steps, losing = float(sizes[LEFT_GAIN]), float(sizes[RIGHT_GAIN]), 0, 0
    for k in range(count):
        line = climb.touched_lines[k]
        steps += 1 + ((lines[line, END] - lines[line, FIRST]) >> 2)
        change = lines[line, BEST_TOUCHED] - lines[line, OLD_BEST]
        gain, is_left = max(change, 0) / lines[line, LENGTH], line < sizes[LEFT_RULES]
        left, right = left + gain * is_left, right + gain * (not is_left)
        climb.losing_lines[losing] = line
        losing += change < 0
    search.counters[STEPS] += steps
    old_left, old_right = totals[LEFT_TOTAL], totals[RIGHT_TOTAL]
    per_left, per_right = 1 / sizes[LEFT_SIZE], 1 / sizes[RIGHT_SIZE]
    while better(
        old_left + left * per_left,
        old_right + right * per_right,
        renamed,
        old_left,
        old_right,
        sizes[RENAMED],
    ):
        if losing == 0:
            return True
        losing -= 1
        line, best = climb.losing_lines[losing], 0
        for position in range(lines[line, FIRST], lines[line, END]):
            best = max(best, cells[climb.line_cells[position], VALUE])
        gain, is_left = (best - lines[line, OLD_BEST]) / lines[line, LENGTH], line < sizes[LEFT_RULES]
        left, right = left + gain * is_left, right + gain * (not is_left)
    return False


@inlined
def _rescore(programs: Programs, search: Search, climb: Climb, count: int) -> tuple[float, float]:
    """Gives the touched lines their exact best match, and returns both similarities."""
    sizes, cells, lines = climb.sizes, climb.cells, climb.lines
    left, right = float(sizes[LEFT_GAIN]), float(sizes[RIGHT_GAIN])
    for k in range(count):
        line = climb.touched_lines[k]
        while True:
            # The first cell of the highest value, and of those an exact one, has the largest number.
            leader = 0
            for position in range(lines[line, FIRST], lines[line, END]):
                cell = climb.line_cells[position]
                leader = max(leader, (2 * cells[cell, VALUE] + cells[cell, EXACT]) << 32 | (_LAST - cell))
            top = _LAST - (leader & _LAST)
            search.counters[STEPS] += 1 + ((lines[line, END] - lines[line, FIRST]) >> 2)
            if cells[top, EXACT]:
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
    return totals[LEFT_TOTAL] + left / sizes[LEFT_SIZE], totals[RIGHT_TOTAL] + right / sizes[RIGHT_SIZE]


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
