"""Changes the predicate renaming, and keeps both similarities up to date. A move is a few changes."""

from kato_engine.matching.arrays import DETOURS, GIVEN_NAMES, STEPS, UNMAPPED, Climb, Programs, Search
from kato_engine.matching.kernels.jit import inlined, kernel
from kato_engine.matching.kernels.links import (
    ACCEPTED,
    ACTIVE,
    ACTIVE_BITS,
    BEST,
    BIT,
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
    MARK,
    MEMO_MASK,
    MOVE,
    NEXT_BIT,
    NEXT_LINK,
    OLD_ACTIVE,
    OLD_ACTIVE_BITS,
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
    STATE,
    TOUCHED,
    VALUE,
)
from kato_engine.matching.kernels.mixing import mixed
from kato_engine.matching.kernels.rules import shared_literals

_ROUNDING = 1e-10
_LAST = (1 << 32) - 1
_RULED_OUT, _NO_BETTER, _MADE = range(3)  # what becomes of a move
_A_VALUE, _A_CEILING, _A_PARTNER = range(3)  # the parts of the state
_SWAP = 3  # the changes of a proposal that swaps two partners


@inlined
def better(
    left: float, right: float, renamed: int, old_left: float, old_right: float, old_renamed: int
) -> bool:
    """Compares two renamings: the larger direction decides, then the smaller, then who renames less."""
    larger = max(left, right) - max(old_left, old_right)
    smaller = min(left, right) - min(old_left, old_right)
    at_a_tie = (smaller > _ROUNDING) | ((smaller >= -_ROUNDING) & (renamed < old_renamed))
    return (larger > _ROUNDING) | ((larger >= -_ROUNDING) & at_a_tie)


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
    return climb.sizes[CHANGES] > 0 and _weigh_changes(programs, search, climb, always) == _MADE


@inlined
def try_partner(programs: Programs, search: Search, climb: Climb, mine: int, theirs: int) -> bool:
    """Makes the move of one proposal if it is better.

    A climb proposes the same again and again. What the bounds have ruled out in this state of the search is
    not weighed anew, but it costs the same steps, so no score depends on what is remembered.
    """
    old = search.renaming[mine]
    if old == theirs:
        return False
    key = _key(climb, mine, theirs)
    slot = key & climb.sizes[MEMO_MASK]
    if climb.memos[slot, 0] == key:
        search.counters[STEPS] += climb.memos[slot, 1]
        return False
    rival, steps = climb.source[theirs], search.counters[STEPS]
    propose(search, climb, mine, theirs)
    same_move = _key(climb, rival, old) if climb.sizes[CHANGES] == _SWAP else key
    outcome = _weigh_changes(programs, search, climb, False)
    if outcome == _RULED_OUT:
        _remember(climb, key, search.counters[STEPS] - steps)
        _remember(climb, same_move, search.counters[STEPS] - steps)
    return outcome == _MADE


@inlined
def _key(climb: Climb, mine: int, theirs: int) -> int:
    return climb.sizes[STATE] + mine * climb.sizes[RIGHT_PREDICATES] + theirs  # type: ignore[no-any-return]


@inlined
def _remember(climb: Climb, key: int, answer: int) -> None:
    slot = key & climb.sizes[MEMO_MASK]
    climb.memos[slot, 0], climb.memos[slot, 1] = key, answer


@inlined
def _update_state(climb: Climb, part: int, owner: int, old: int, new: int) -> None:
    climb.sizes[STATE] ^= mixed(3 * owner + part, old) ^ mixed(3 * owner + part, new)


@inlined
def set_ceiling(climb: Climb, cell: int, ceiling: int) -> None:
    _update_state(climb, _A_CEILING, cell, climb.cells[cell, CEILING], ceiling)
    climb.cells[cell, CEILING] = ceiling


@kernel
def _weigh_changes(programs: Programs, search: Search, climb: Climb, always: bool) -> int:
    sizes, totals = climb.sizes, climb.totals
    sizes[MOVE] += 1
    renamed = sizes[RENAMED] + _switch_links(search, climb)
    lines = _touch_lines(climb)
    if not _may_be_better(search, climb, lines, renamed, always):
        _take_back(search, climb, 0)
        return _RULED_OUT
    left, right = _rescore(programs, search, climb, lines)
    if not (always or better(left, right, renamed, totals[LEFT_TOTAL], totals[RIGHT_TOTAL], sizes[RENAMED])):
        _take_back(search, climb, lines)
        return _NO_BETTER
    totals[LEFT_TOTAL], totals[RIGHT_TOTAL], sizes[RENAMED] = left, right, renamed
    _accept(search, climb)
    return _MADE


@inlined
def _accept(search: Search, climb: Climb) -> None:
    sizes = climb.sizes
    for k in range(sizes[CELLS_TOUCHED]):
        cell = climb.touched_cells[k]
        _update_state(climb, _A_VALUE, cell, climb.cells[cell, OLD_VALUE], climb.cells[cell, VALUE])
    for change in range(sizes[CHANGES]):
        mine = climb.changes[change, 0]
        if climb.changed_in[mine]:  # only its first change holds the partner from before the move
            climb.changed_in[mine] = 0
            _update_state(climb, _A_PARTNER, mine, climb.changes[change, 1], search.renaming[mine])
    sizes[LEFT_FACTS] += sizes[LEFT_GAIN]
    sizes[RIGHT_FACTS] += sizes[RIGHT_GAIN]
    sizes[ACCEPTED] += 1
    sizes[CHANGES] = 0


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
                    cells[cell, OLD_ACTIVE_BITS] = cells[cell, ACTIVE_BITS]
                    climb.touched_cells[touched] = cell
                    touched += 1
                cells[cell, ACTIVE] += step
                cells[cell, ACTIVE_BITS] ^= climb.links[link, BIT]
                link = climb.links[link, NEXT_LINK]
                steps += 1
    sizes[CELLS_TOUCHED] = touched
    search.counters[STEPS] += steps + 4
    return more_renamed


@inlined
def _touch_lines(climb: Climb) -> int:
    """Lists the lines whose best match may have changed."""
    cells, lines = climb.cells, climb.lines
    count, move = 0, climb.sizes[MOVE] << 32
    for k in range(climb.sizes[CELLS_TOUCHED]):
        cell = climb.touched_cells[k]
        value, old = min(cells[cell, ACTIVE], cells[cell, CEILING]), cells[cell, OLD_VALUE]
        cells[cell, VALUE], cells[cell, EXACT] = value, value <= 1
        # The cell matters to a line that it beats or that it led: those with a best of at most this.
        reach = max(value - 1, old - (old == 0))
        for side in range(ROW, COLUMN + 1):
            line = cells[cell, side]
            # The processor cannot predict this, so it is worked out without a branch.
            matters, mark = (lines[line, BEST] - reach - 1) >> 63, lines[line, MARK]
            lines[line, MARK] = max(mark, (move | value) & matters)
            climb.touched_lines[count] = line
            count -= matters & (mark - move) >> 63
    return count


@inlined
def _may_be_better(search: Search, climb: Climb, count: int, renamed: int, always: bool) -> bool:
    """Weighs the move by upper bounds, which are enough to turn most moves down, unless `always` is set.

    What a line gains is known at once. What it loses takes a look at all its cells, so losses come last.
    """
    sizes, cells, lines, shares = climb.sizes, climb.cells, climb.lines, climb.shares
    left, right = old_left, old_right = climb.totals[LEFT_TOTAL], climb.totals[RIGHT_TOTAL]
    if sizes[HAS_FACTS]:
        left += sizes[LEFT_GAIN] / sizes[LEFT_SIZE]
        right += sizes[RIGHT_GAIN] / sizes[RIGHT_SIZE]
    steps = losing = 0
    for k in range(count):
        line = climb.touched_lines[k]
        steps += 1 + ((lines[line, END] - lines[line, FIRST]) >> 2)
        change = (lines[line, MARK] & _LAST) - lines[line, BEST]
        left, right = left + max(change, 0) * shares[line, 0], right + max(change, 0) * shares[line, 1]
        climb.losing_lines[losing] = line
        losing += change < 0
    search.counters[STEPS] += steps
    while always or better(left, right, renamed, old_left, old_right, sizes[RENAMED]):
        if always or losing == 0:
            return True
        losing -= 1
        line, best = climb.losing_lines[losing], 0
        for position in range(lines[line, FIRST], lines[line, END]):
            best = max(best, cells[climb.line_cells[position], VALUE])
        change = best - lines[line, BEST]
        left, right = left + change * shares[line, 0], right + change * shares[line, 1]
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
            shared = _exact_value(programs, search, climb, top)
            if cells[top, TOUCHED] != sizes[MOVE]:  # this lasts even if the move does not
                _update_state(climb, _A_VALUE, top, cells[top, VALUE], shared)
            cells[top, VALUE], cells[top, EXACT] = shared, 1
        lines[line, OLD_BEST], lines[line, BEST] = lines[line, BEST], cells[top, VALUE]
        gain = (lines[line, BEST] - lines[line, OLD_BEST]) / lines[line, LENGTH]
        is_left = line < sizes[LEFT_RULES]
        left, right = left + gain * is_left, right + gain * (not is_left)
    totals = climb.totals
    return totals[LEFT_TOTAL] + left / sizes[LEFT_SIZE], totals[RIGHT_TOTAL] + right / sizes[RIGHT_SIZE]


@inlined
def _exact_value(programs: Programs, search: Search, climb: Climb, cell: int) -> int:
    """Matches a cell's rules. The same active links come back often, and then cost the same steps."""
    sizes, counters = climb.sizes, search.counters
    mine = sizes[LEFT_OFFSET] + climb.cells[cell, ROW]
    theirs = sizes[RIGHT_OFFSET] + climb.cells[cell, COLUMN]
    key = mixed(mine << 32 | theirs, climb.cells[cell, ACTIVE_BITS])
    slot = key & sizes[MEMO_MASK]
    if climb.memos[slot, 0] == key:
        counters[STEPS] += climb.memos[slot, 1] >> 32
        return climb.memos[slot, 1] & _LAST  # type: ignore[no-any-return]
    steps, detours = counters[STEPS], counters[DETOURS]
    shared = shared_literals(programs, search, mine, theirs, GIVEN_NAMES)
    if climb.suggestions[cell, NEXT_BIT] and counters[DETOURS] == detours:
        _remember(climb, key, (counters[STEPS] - steps) << 32 | shared)
    return shared


@inlined
def _take_back(search: Search, climb: Climb, lines: int) -> None:
    cells = climb.cells
    for k in range(climb.sizes[CELLS_TOUCHED]):
        cell = climb.touched_cells[k]
        cells[cell, VALUE], cells[cell, EXACT] = cells[cell, OLD_VALUE], cells[cell, OLD_EXACT]
        cells[cell, ACTIVE], cells[cell, ACTIVE_BITS] = cells[cell, OLD_ACTIVE], cells[cell, OLD_ACTIVE_BITS]
    for k in range(lines):
        climb.lines[climb.touched_lines[k], BEST] = climb.lines[climb.touched_lines[k], OLD_BEST]
    for change in range(climb.sizes[CHANGES] - 1, -1, -1):
        _map(search, climb, climb.changes[change, 0], climb.changes[change, 1])
    climb.sizes[CHANGES] = 0
