"""What the search for a predicate renaming needs to know about a pair, whatever the renaming.

A *link* joins a left and a right literal of the same form; it is active while the renaming takes the one's
predicate to the other's. A *cell* is a left and a right rule with at least one link. A *line* is a rule
with all of its cells. So a change to the renaming touches only the cells that have links for it.

Facts in sets have no lines. Each pair of predicates gains a fixed number of them, whatever else is renamed. A
rule that one of them could match gets a cell whose row and column are both its own line.
"""

from kato_engine.matching.arrays import (
    BUILT_IN,
    CONTEXT,
    HEAD,
    MOST_LINKS,
    MOST_MEMOS,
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
from kato_engine.matching.kernels.facts import has_fact_sets
from kato_engine.matching.kernels.jit import inlined, kernel
from kato_engine.matching.kernels.mixing import mixed
from kato_engine.matching.kernels.programs import predicate_count, program_size, rule_count
from kato_engine.matching.kernels.rules import first_at_least, rule_length

# Columns of Climb.links. A list ends with the unused link 0, or with ONLY_FACTS for a pair that has facts.
# BIT tells the link from the others of its cell, or is 0 if the cell has run out of bits.
CELL, NEXT_LINK, BIT = range(3)
ONLY_FACTS = -1
# Columns of Climb.cells. ACTIVE counts the active links, and ACTIVE_BITS adds up their bits. VALUE is the
# number of shared literals where EXACT, else an upper bound on it; CEILING bounds it under every renaming.
# TRIED and TOUCHED hold the number of the move that did so.
ROW, COLUMN, CEILING, TRIED, TOUCHED, ACTIVE, ACTIVE_BITS, VALUE, EXACT = range(9)
OLD_ACTIVE, OLD_ACTIVE_BITS, OLD_VALUE, OLD_EXACT = range(9, 13)
# Columns of Climb.lines. MARK holds the last move that touched the line, above the best value that it gave.
FIRST, END, LENGTH, BEST, OLD_BEST, MARK = range(6)
# Columns of Climb.suggestions, which kernels/suggestions.py explains.
NEXT_BIT, MADE_UNDER, MATCH_STEPS, FIRST_PAIR, PAIR_COUNT = range(5)
# Entries of Climb.sizes.
LEFT_RULES, RIGHT_RULES, LEFT_OFFSET, RIGHT_OFFSET, LEFT_PREDICATES, RIGHT_PREDICATES = range(6)
LEFT_SIZE, RIGHT_SIZE, HAS_FACTS = range(6, 9)  # a size includes the facts in sets
CELLS, PAIRS, MOVE, CHANGES, CELLS_TOUCHED, RENAMED, KEPT_RENAMED, ACCEPTED = range(9, 17)
LEFT_FACTS, RIGHT_FACTS, LEFT_GAIN, RIGHT_GAIN = range(17, 21)  # facts that are matched, and that a move adds
# STATE is a hash of the two programs, the renaming and every cell's value and ceiling.
STATE, SUGGESTED_PAIRS, MEMO_MASK = range(21, 24)
# Entries of Climb.totals: S in both directions, now and under Climb.kept.
LEFT_TOTAL, RIGHT_TOTAL, KEPT_LEFT, KEPT_RIGHT = range(4)

_SAME_CONTEXT_VOTES = 4.0
_MOST_JOINED_HEADS = 20_000_000
_NEVER_TO_TRY = (1 << 31) - 1
_MEMOS_PER_PAIR = 20
_BITS = (1 << 30) - 1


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
    sizes[LEFT_SIZE], sizes[RIGHT_SIZE] = program_size(programs, left), program_size(programs, right)
    sizes[HAS_FACTS] = has_fact_sets(programs, left, right)
    if pairs > MOST_PREDICATE_PAIRS:
        return False
    fact_links = _weigh_facts(programs, climb, left, right) if sizes[HAS_FACTS] else 0
    if _count_links(programs, sweep, left) + fact_links > MOST_LINKS:
        return False
    for entry in range(CELLS, len(sizes)):
        sizes[entry] = 0
    sizes[STATE] = mixed(mixed(left, right), 0)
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
        climb.lines[line, END] = climb.lines[line, BEST] = climb.lines[line, MARK] = 0
        share = 1 / (climb.lines[line, LENGTH] * sizes[LEFT_SIZE if line < lefts else RIGHT_SIZE])
        climb.shares[line, 0], climb.shares[line, 1] = share * (line < lefts), share * (line >= lefts)
    links = 0
    for row in range(lefts):
        _make_cells(programs, sweep, climb, row)
        links = _make_links(programs, sweep, climb, row, links)
        for cell in range(climb.lines[row, FIRST], climb.lines[row, END]):
            sweep.hits[climb.cells[cell, COLUMN]] = 0
        if sizes[HAS_FACTS]:
            links = _link_to_facts(programs, climb, row, right, links)
            climb.lines[row, END] = sizes[CELLS]
    if sizes[HAS_FACTS]:
        for column in range(lefts, lefts + rights):
            links = _link_to_facts(programs, climb, column, left, links)
        _vote_for_facts(climb)
    _list_columns(climb)
    climb.skips[sizes[CELLS], 0] = -1
    # A small pair uses few of the memos, so that they stay in the processor's cache.
    while sizes[MEMO_MASK] < min(_MEMOS_PER_PAIR * sizes[PAIRS], MOST_MEMOS - 1):
        sizes[MEMO_MASK] = 2 * sizes[MEMO_MASK] + 1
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
                _add_cell(climb, row, column)
                sweep.hits[column] = sizes[CELLS]
            elif sweep.last_hit[column] != i:
                cell = sweep.hits[column] - 1
                cells[cell, CEILING] = min(cells[cell, CEILING] + 1, climb.lines[column, LENGTH])
            sweep.last_hit[column] = i
    climb.lines[row, END] = sizes[CELLS]


@inlined
def _add_cell(climb: Climb, row: int, column: int) -> None:
    """Adds a cell of one link that is not active. Until they are listed, a column counts its cells in END."""
    cells, cell = climb.cells, climb.sizes[CELLS]
    climb.sizes[CELLS] += 1
    climb.line_cells[cell] = cell
    climb.lines[column, END] += 1
    cells[cell, ROW], cells[cell, COLUMN] = row, column
    cells[cell, CEILING] = cells[cell, EXACT] = 1
    cells[cell, ACTIVE] = cells[cell, ACTIVE_BITS] = cells[cell, VALUE] = cells[cell, TOUCHED] = 0
    cells[cell, TRIED] = climb.suggestions[cell, MADE_UNDER] = climb.suggestions[cell, FIRST_PAIR] = -1
    climb.suggestions[cell, NEXT_BIT] = 1
    climb.skips[cell, 0] = -1


@inlined
def _make_links(programs: Programs, sweep: Sweep, climb: Climb, row: int, links: int) -> int:
    """Links a row. Each link votes for its two predicates, the more so the more alike the two rules are."""
    sizes = climb.sizes
    rule = sizes[LEFT_OFFSET] + row
    for i in range(programs.literal_start[rule], programs.literal_start[rule + 1]):
        form, mine = programs.key[i] >> PREDICATE_BITS, programs.key[i] & PREDICATE_MASK
        for k in range(sweep.postings[form, 0], sweep.postings[form, 1]):
            column = programs.posting_rule[k] - sizes[RIGHT_OFFSET]
            cell, theirs = sweep.hits[column] - 1, programs.posting_key[k] & PREDICATE_MASK
            pair = _list_pair(climb, mine, theirs)
            links += 1
            _add_link(climb, links, pair, cell, climb.suggestions[cell, NEXT_BIT])
            climb.suggestions[cell, NEXT_BIT] = climb.suggestions[cell, NEXT_BIT] << 1 & _BITS
            ceiling = float(climb.cells[cell, CEILING])
            likeness = ceiling * ceiling / (climb.lines[row, LENGTH] * climb.lines[column, LENGTH])
            same_context = programs.literals[i, CONTEXT] == programs.posting_context[k]
            climb.votes[pair] += likeness * likeness * (_SAME_CONTEXT_VOTES if same_context else 1.0)
    return links


@inlined
def _add_link(climb: Climb, link: int, pair: int, cell: int, bit: int) -> None:
    climb.links[link, CELL], climb.links[link, BIT] = cell, bit
    climb.links[link, NEXT_LINK], climb.first_link[pair] = climb.first_link[pair], link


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
        if column >= sizes[LEFT_RULES]:
            climb.line_cells[lines[column, END]] = cell
            lines[column, END] += 1


@inlined
def _list_pair(climb: Climb, mine: int, theirs: int) -> int:
    """Enters two predicates among the linked pairs, unless they are there, and returns the pair's number."""
    sizes = climb.sizes
    pair: int = mine * sizes[RIGHT_PREDICATES] + theirs
    if climb.first_link[pair] == 0 and mine != BUILT_IN:
        climb.linked_pairs[sizes[PAIRS], 0], climb.linked_pairs[sizes[PAIRS], 1] = mine, theirs
        sizes[PAIRS] += 1
        climb.votes[pair] = 0.0
    return pair


@kernel
def _weigh_facts(programs: Programs, climb: Climb, left: int, right: int) -> int:
    """Fills Climb.fact_gains, and counts the links from rules to facts. It gives up with too many links."""
    start, keys, gains = programs.head_start, programs.head_key, climb.fact_gains
    for pair in range(climb.sizes[LEFT_PREDICATES] * climb.sizes[RIGHT_PREDICATES]):
        gains[pair, 0] = gains[pair, 1] = 0
    first, end, joined = start[right], start[right + 1], 0
    for mine in range(start[left], start[left + 1]):
        batch, row = (
            keys[mine] >> PREDICATE_BITS,
            (keys[mine] & PREDICATE_MASK) * climb.sizes[RIGHT_PREDICATES],
        )
        while first < end and keys[first] >> PREDICATE_BITS < batch:
            first += 1
        theirs = first
        while theirs < end and keys[theirs] >> PREDICATE_BITS == batch:
            gains[row + (keys[theirs] & PREDICATE_MASK), 0] += programs.head_facts[mine]
            gains[row + (keys[theirs] & PREDICATE_MASK), 1] += programs.head_facts[theirs]
            theirs += 1
        joined += theirs - first
        if joined > _MOST_JOINED_HEADS:
            return MOST_LINKS + 1
    return _count_links_to_facts(programs, left, right) + _count_links_to_facts(programs, right, left)


@inlined
def _count_links_to_facts(programs: Programs, program: int, other: int) -> int:
    links, start = 0, programs.literal_start[programs.rule_start[program]]
    for i in range(start, programs.literal_start[programs.rule_start[program + 1]]):
        first, end = _heads_like(programs, i, other)
        for head in range(first, end):
            links += programs.head_facts[head] > 0
    return links


@inlined
def _heads_like(programs: Programs, literal: int, program: int) -> tuple[int, int]:
    """Returns the range of a program's heads that have the literal's arguments."""
    head, keys = programs.literals[literal, HEAD], programs.head_key
    if head < 0:
        return 0, 0
    lowest, end = keys[head] - (keys[head] & PREDICATE_MASK), programs.head_start[program + 1]
    first = first_at_least(keys, programs.head_start[program], end, lowest)
    return first, first_at_least(keys, first, end, lowest + PREDICATE_MASK)


@kernel
def _link_to_facts(programs: Programs, climb: Climb, line: int, other: int, links: int) -> int:
    """Gives a line its cell for the other program's facts, if any could match one of its literals."""
    sizes, cells = climb.sizes, climb.cells
    is_left, cell, links_before = line < sizes[LEFT_RULES], sizes[CELLS], links
    rule = line + (sizes[LEFT_OFFSET] if is_left else sizes[RIGHT_OFFSET])
    for i in range(programs.literal_start[rule], programs.literal_start[rule + 1]):
        first, end = _heads_like(programs, i, other)
        for head in range(first, end):
            if programs.head_facts[head]:
                own, fact = programs.key[i] & PREDICATE_MASK, programs.head_key[head] & PREDICATE_MASK
                pair = _list_pair(climb, own, fact) if is_left else _list_pair(climb, fact, own)
                links += 1
                _add_link(climb, links, pair, cell, 0)
    if links > links_before:
        _add_cell(climb, line, line)
        cells[cell, TRIED] = _NEVER_TO_TRY  # it has no two rules that could suggest a renaming
    return links


@inlined
def _vote_for_facts(climb: Climb) -> None:
    """Lets the facts vote, by predicates, since the order of the batches depends on the rest of the class."""
    for mine in range(climb.sizes[LEFT_PREDICATES]):
        for theirs in range(climb.sizes[RIGHT_PREDICATES]):
            pair = mine * climb.sizes[RIGHT_PREDICATES] + theirs
            facts = max(climb.fact_gains[pair, 0], climb.fact_gains[pair, 1])
            if facts:
                _list_pair(climb, mine, theirs)
                climb.first_link[pair] = climb.first_link[pair] or ONLY_FACTS
                climb.votes[pair] += facts * _SAME_CONTEXT_VOTES
