"""What the search for a predicate renaming needs to know about a pair, whatever the renaming.

A *link* joins a left and a right literal of the same form; it is active while the renaming takes the one's
predicate to the other's. A *cell* is a left and a right rule with at least one link. A *line* is a rule
with all of its cells. So a change to the renaming touches only the cells that have links for it.
"""

from kato_engine.matching.arrays import (
    BUILT_IN,
    CONTEXT,
    MOST_LINKS,
    MOST_PREDICATE_PAIRS,
    PREDICATE_BITS,
    PREDICATE_MASK,
    STEPS,
    UNMAPPED,
    Climb,
    Programs,
    Search,
    Sweep,
)
from kato_engine.matching.kernels.jit import inlined, kernel
from kato_engine.matching.kernels.programs import predicate_count, rule_count
from kato_engine.matching.kernels.rules import rule_length

# Columns of Climb.links. Link 0 is unused, and ends a list.
CELL, NEXT_LINK = range(2)
# Columns of Climb.cells. VALUE is the number of shared literals where EXACT, else an upper bound on it;
# CEILING bounds it under every renaming. TRIED and TOUCHED hold the number of the move that did so.
ROW, COLUMN, CEILING, ACTIVE, VALUE, EXACT, OLD_ACTIVE, OLD_VALUE, OLD_EXACT, TRIED, TOUCHED = range(11)
# Columns of Climb.lines.
FIRST, END, LENGTH, BEST, OLD_BEST, LINE_TOUCHED = range(6)
# Entries of Climb.sizes.
LEFT_RULES, RIGHT_RULES, LEFT_OFFSET, RIGHT_OFFSET, LEFT_PREDICATES, RIGHT_PREDICATES = range(6)
CELLS, PAIRS, MOVE, CHANGES, CELLS_TOUCHED, RENAMED, KEPT_RENAMED, ACCEPTED = range(6, 14)
# Entries of Climb.totals: S in both directions, now and under Climb.kept.
LEFT_TOTAL, RIGHT_TOTAL, KEPT_LEFT, KEPT_RIGHT = range(4)

_SAME_CONTEXT_VOTES = 4.0


@kernel
def link_programs(
    programs: Programs, search: Search, sweep: Sweep, climb: Climb, left: int, right: int
) -> bool:
    """Starts from the renaming that maps no predicate. False if the pair is too large for the arrays."""
    sizes = climb.sizes
    lefts, rights = rule_count(programs, left), rule_count(programs, right)
    sizes[LEFT_RULES], sizes[RIGHT_RULES] = lefts, rights
    sizes[LEFT_OFFSET], sizes[RIGHT_OFFSET] = programs.rule_start[left], programs.rule_start[right] - lefts
    sizes[LEFT_PREDICATES] = predicate_count(programs, left)
    sizes[RIGHT_PREDICATES] = predicate_count(programs, right)
    pairs = sizes[LEFT_PREDICATES] * sizes[RIGHT_PREDICATES]
    if pairs > MOST_PREDICATE_PAIRS or _count_links(programs, sweep, left) > MOST_LINKS:
        return False
    for entry in range(CELLS, len(sizes)):
        sizes[entry] = 0
    for pair in range(pairs):
        climb.first_link[pair] = 0
    for predicate in range(sizes[LEFT_PREDICATES]):
        search.renaming[predicate] = UNMAPPED
        climb.changed_in[predicate] = 0
    for predicate in range(sizes[RIGHT_PREDICATES]):
        climb.source[predicate] = UNMAPPED
    for line in range(lefts + rights):
        offset = sizes[LEFT_OFFSET] if line < lefts else sizes[RIGHT_OFFSET]
        climb.lines[line, LENGTH] = rule_length(programs, offset + line)
        climb.lines[line, END] = climb.lines[line, BEST] = climb.lines[line, LINE_TOUCHED] = 0
    links = 0
    for row in range(lefts):
        _make_cells(programs, sweep, climb, row)
        links = _make_links(programs, sweep, climb, row, links)
        for cell in range(climb.lines[row, FIRST], climb.lines[row, END]):
            sweep.hits[climb.cells[cell, COLUMN]] = 0
    _list_columns(climb)
    climb.totals[LEFT_TOTAL] = climb.totals[RIGHT_TOTAL] = 0.0
    search.counters[STEPS] += links
    return True


@inlined
def _count_links(programs: Programs, sweep: Sweep, left: int) -> int:
    links = 0
    start = programs.literal_start[programs.rule_start[left]]
    for i in range(start, programs.literal_start[programs.rule_start[left + 1]]):
        form = programs.key[i] >> PREDICATE_BITS
        links += max(0, sweep.postings[form, 1] - sweep.postings[form, 0])
    return links


@inlined
def _make_cells(programs: Programs, sweep: Sweep, climb: Climb, row: int) -> None:
    """Leaves in sweep.hits, for each right rule, one more than the number of its cell."""
    cells, sizes = climb.cells, climb.sizes
    rule = sizes[LEFT_OFFSET] + row
    climb.lines[row, FIRST] = sizes[CELLS]
    for i in range(programs.literal_start[rule], programs.literal_start[rule + 1]):
        form = programs.key[i] >> PREDICATE_BITS
        for k in range(sweep.postings[form, 0], sweep.postings[form, 1]):
            column = programs.posting_rule[k] - sizes[RIGHT_OFFSET]
            if sweep.hits[column] == 0:
                cell = sizes[CELLS]
                sizes[CELLS] += 1
                sweep.hits[column] = cell + 1
                climb.line_cells[cell] = cell
                climb.lines[column, END] += 1
                cells[cell, ROW], cells[cell, COLUMN] = row, column
                cells[cell, CEILING] = cells[cell, EXACT] = 1
                cells[cell, ACTIVE] = cells[cell, VALUE] = cells[cell, TOUCHED] = 0
                cells[cell, TRIED] = -1
            elif sweep.last_hit[column] != i:
                cell = sweep.hits[column] - 1
                cells[cell, CEILING] = min(cells[cell, CEILING] + 1, climb.lines[column, LENGTH])
            sweep.last_hit[column] = i
    climb.lines[row, END] = sizes[CELLS]


@inlined
def _make_links(programs: Programs, sweep: Sweep, climb: Climb, row: int, links: int) -> int:
    """Each link also votes for its two predicates, the more so the more alike the two rules are."""
    sizes = climb.sizes
    rule = sizes[LEFT_OFFSET] + row
    for i in range(programs.literal_start[rule], programs.literal_start[rule + 1]):
        form, mine = programs.key[i] >> PREDICATE_BITS, programs.key[i] & PREDICATE_MASK
        for k in range(sweep.postings[form, 0], sweep.postings[form, 1]):
            column = programs.posting_rule[k] - sizes[RIGHT_OFFSET]
            cell, theirs = sweep.hits[column] - 1, programs.posting_key[k] & PREDICATE_MASK
            pair = mine * sizes[RIGHT_PREDICATES] + theirs
            if climb.first_link[pair] == 0 and mine != BUILT_IN:
                climb.linked_pairs[sizes[PAIRS], 0], climb.linked_pairs[sizes[PAIRS], 1] = mine, theirs
                sizes[PAIRS] += 1
                climb.votes[pair] = 0.0
            links += 1
            climb.links[links, CELL], climb.links[links, NEXT_LINK] = cell, climb.first_link[pair]
            climb.first_link[pair] = links
            ceiling = float(climb.cells[cell, CEILING])
            likeness = ceiling * ceiling / (climb.lines[row, LENGTH] * climb.lines[column, LENGTH])
            same_context = programs.literals[i, CONTEXT] == programs.posting_context[k]
            climb.votes[pair] += likeness * likeness * (_SAME_CONTEXT_VOTES if same_context else 1.0)
    return links


@inlined
def _list_columns(climb: Climb) -> None:
    sizes, lines = climb.sizes, climb.lines
    position = sizes[CELLS]
    for line in range(sizes[LEFT_RULES], sizes[LEFT_RULES] + sizes[RIGHT_RULES]):
        count = lines[line, END]
        lines[line, FIRST] = lines[line, END] = position
        position += count
    for cell in range(sizes[CELLS]):
        column = climb.cells[cell, COLUMN]
        climb.line_cells[lines[column, END]] = cell
        lines[column, END] += 1
