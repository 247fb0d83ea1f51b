"""The flat arrays that the compiled code reads and writes. It allocates nothing itself.

An array with two dimensions is annotated with its number of columns. No two arrays may overlap.
"""

from functools import cache
from typing import Annotated, NamedTuple, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
_ITEMS: dict[object, str] = {Ints: "int32", Longs: "int64", Floats: "float64"}

# A literal's key is its form above its predicate. Predicates are numbered within their program.
PREDICATE_BITS = 24
PREDICATE_MASK = (1 << PREDICATE_BITS) - 1
BUILT_IN = 0
UNMAPPED = -1

# Columns of Programs.literals: where its variable orders start, their length and number, whether there
# are more than were listed, a hash of its place in its rule that no renaming changes, a hash of the
# elements that it stands in, and its head (see kernels/facts.py) or -1.
ORDERS, ORDER_LENGTH, ORDER_COUNT, TRUNCATED, CONTEXT, SURROUNDINGS, HEAD = range(7)
# Columns of Programs.groups: the literal that is its frame, and where its elements start.
FRAME, FIRST_ELEMENT = range(2)
# Columns of Programs.elements. The first four are as for a literal, and describe the element's tuple.
TUPLE_FORM, FIRST_MEMBER = range(4, 6)
# Columns of Search.candidates: a literal of each rule, and the right one's variable order.
LEFT, RIGHT, RIGHT_ORDER, LEFT_PREDICATE, RIGHT_PREDICATE, PREFERRED = range(6)
# Entries of Search.counters. A detour's steps depend on the partners of predicates that match nothing.
STEPS, RAN_OUT, DETOURS = range(3)
# Entries of Sweep.found.
LEFT_FOUND, RIGHT_FOUND = range(2)
# How two single rules treat predicates: by Search.renaming, by their names, or as it suits them best.
# BOUND_FOR_ANY_NAMES may overlook the grouping into elements, and so gives an upper bound.
GIVEN_NAMES, SAME_NAMES, ANY_NAMES, BOUND_FOR_ANY_NAMES = range(4)

# What the compiled code is asked to do.
SCORE_PAIRS, MATCH_RULES = range(2)

JUMP_CHANGES = 10
MOST_CANDIDATES = 1 << 16
_MOST_EDGES = 1 << 19
MOST_LINKS = 1 << 20
MOST_PREDICATE_PAIRS = 1 << 20
MOST_MEMOS = 1 << 14
LANES = 8
BLOCK_WORDS = 8


class Programs(NamedTuple):
    """Every program of a class under one technique. A `*_start` array has one more entry, for the end."""

    key: Longs  # by literal; sorted within each rule
    literals: Annotated[Ints, 7]
    variables: Ints
    literal_start: Ints  # by rule
    group_start: Ints  # by rule
    groups: Annotated[Ints, 2]  # aggregates, choices and conditional literals, and one more row for the end
    elements: Annotated[Ints, 6]  # likewise with one more row
    members: Ints  # the literals of each element
    rule_start: Ints  # by program
    posting_key: Longs  # the keys again, sorted within each program
    posting_rule: Ints
    posting_context: Ints
    predicate_start: Ints  # by program
    predicate_name: Longs  # class-wide numbers, ascending within each program
    predicate_by_use: Ints  # each program's predicates in an order that no renaming changes
    outline: Longs  # by program: a hash that no renaming changes
    fact_count: Ints  # by program: the facts that it holds as sets, and not as rules
    head_start: Ints  # by program
    head_key: Longs  # the batch above the predicate; sorted within each program
    head_facts: Ints


class Search(NamedTuple):
    """Space for matching one rule against another."""

    renaming: Ints  # left program's predicate -> right program's
    candidates: Annotated[Ints, 6]
    live: Ints
    live_before: Ints  # by depth
    best: Ints  # the candidates of the best match
    left_options: Ints  # by literal of the rule
    right_options: Ints
    forward: Ints  # by variable
    backward: Ints
    counters: Longs
    # For kernels/grouping.py and greedy.py.
    trial: Ints  # the candidates of a match that is to be checked
    known: Annotated[Ints, 6]  # candidates that are kept apart from those of the running search
    paired: Annotated[Ints, 2]  # by literal of the left and of the right rule
    signatures: Annotated[Longs, 2]  # by element of the left and of the right rule
    # For kernels/same_rule.py.
    nodes: Annotated[Longs, 5]
    edges: Annotated[Ints, 3]
    node_of: Ints  # by variable, then by predicate
    slots: Annotated[Ints, 2]
    graph_sizes: Longs


class Sweep(NamedTuple):
    """Space for matching one program against another. Rules are numbered within the pair, left first."""

    postings: Annotated[Ints, 2]  # by form: where it starts and ends in the right program
    hits: Ints  # by right rule
    last_hit: Ints
    touched: Ints
    shared: Ints  # by rule: literals shared with its best partner
    partner: Ints
    head_partner: Ints  # by head of the class
    found: Longs  # how many of the facts in sets are matched


class Climb(NamedTuple):
    """Space for the search for a predicate renaming; kernels/links.py explains the parts."""

    links: Annotated[Ints, 3]
    cells: Annotated[Ints, 13]
    lines: Annotated[Longs, 6]
    shares: Annotated[Floats, 2]  # by line: what one literal adds to S, in each direction
    line_cells: Ints
    first_link: Ints  # by pair of predicates
    votes: Floats
    fact_gains: Annotated[Ints, 2]  # by pair of predicates: the left and right facts that it matches
    linked_pairs: Annotated[Ints, 2]
    source: Ints  # the inverse of Search.renaming
    namesake: Ints
    kept: Ints  # the best renaming so far
    changes: Annotated[Ints, 2]
    changed_in: Ints  # by left predicate: the last move that changed it
    touched_cells: Ints
    touched_lines: Ints
    losing_lines: Ints
    choice: Ints
    suggestions: Annotated[Ints, 5]  # by cell
    suggested_pairs: Annotated[Ints, 2]
    skips: Annotated[Ints, 2]  # by cell: a count of accepted moves, and the next promising cell at that count
    memos: Annotated[Longs, 2]  # a hash of what was asked, and the answer
    sizes: Longs
    totals: Floats


class Subsequences(NamedTuple):
    """Texts, and space for kernels/subsequences.py. A group is one text with an other one in each lane."""

    characters: Ints  # of all texts, numbered densely
    text_start: Longs
    texts: Ints  # by group
    others: Annotated[Ints, LANES]  # by group
    places: Annotated[Longs, LANES]  # by character, then by word of the block: a bit where it stands
    unmatched: Annotated[Longs, LANES]  # by word of the block
    carries: Annotated[Longs, LANES]  # by position in the group's text
    lengths: Annotated[Longs, LANES]  # by group: the result


def layout_of(hint: object) -> tuple[str, int]:
    """Returns an array's item type and its number of columns, which is 0 if it has one dimension."""
    array, columns = get_args(hint) if get_origin(hint) is Annotated else (hint, 0)
    return _ITEMS[array], columns


@cache
def layouts_of(named_tuple: type) -> dict[str, tuple[str, int]]:
    return {name: layout_of(hint) for name, hint in get_type_hints(named_tuple, include_extras=True).items()}


class Job(NamedTuple):
    rules: Annotated[Ints, 2]  # a left and a right rule, where single rules are matched
    programs: Annotated[Ints, 2]  # a left and a right program
    holders: Ints  # by rule, then by head: how many submissions hold it as a whole rule
    output: Annotated[Floats, 3]


def _ints(*shape: int, fill: int = 0) -> Ints:
    return np.full(shape, fill, np.int32) if fill else np.zeros(shape, np.int32)


def _longest(starts: Ints) -> int:
    return int(np.diff(starts).max(initial=0)) + 1


def _graph_size(programs: Programs) -> int:
    """Returns a bound on the nodes and on the edges that kernels/same_rule.py makes of one rule."""
    elements = programs.groups[programs.group_start, FIRST_ELEMENT]
    size = 2 * _longest(programs.group_start) + _longest(programs.elements[elements, FIRST_MEMBER])
    for rows, starts in ((programs.literals, programs.literal_start), (programs.elements, elements)):
        costs = 2 + rows[:, ORDER_COUNT].astype(np.int64) * (1 + rows[:, ORDER_LENGTH])
        size += int(np.diff(np.concatenate(([0], np.cumsum(costs)))[starts]).max(initial=0))
    return size


def search_workspace(programs: Programs) -> Search:
    literals = _longest(programs.literal_start)
    variables = int(programs.variables.max(initial=0)) + 1
    candidates = MOST_CANDIDATES + literals
    predicates = _longest(programs.predicate_start)
    edges = min(_MOST_EDGES, 2 * _graph_size(programs) + 2)
    return Search(
        renaming=_ints(predicates),
        candidates=_ints(candidates, 6),
        live=_ints(candidates),
        live_before=_ints(literals),
        best=_ints(literals),
        left_options=_ints(literals),
        right_options=_ints(literals),
        forward=_ints(variables, fill=UNMAPPED),
        backward=_ints(variables, fill=UNMAPPED),
        counters=np.zeros(3, np.int64),
        trial=_ints(literals),
        known=_ints(literals, 6),
        paired=_ints(literals, 2, fill=UNMAPPED),
        signatures=np.zeros((_longest(programs.groups[programs.group_start, FIRST_ELEMENT]), 2), np.int64),
        nodes=np.zeros((edges, 5), np.int64),
        edges=_ints(edges, 3),
        node_of=_ints(variables + predicates),
        slots=_ints(2 * edges + 4, 2),
        graph_sizes=np.zeros(4, np.int64),
    )


def sweep_workspace(programs: Programs) -> Sweep:
    rules = _longest(programs.rule_start)
    forms = (int(programs.key.max(initial=0)) >> PREDICATE_BITS) + 1
    return Sweep(
        postings=_ints(forms, 2),
        hits=_ints(2 * rules),
        last_hit=_ints(2 * rules),
        touched=_ints(2 * rules),
        shared=_ints(2 * rules),
        partner=_ints(2 * rules),
        head_partner=_ints(len(programs.head_key)),
        found=np.zeros(2, np.int64),
    )


def climb_workspace(programs: Programs, renames: bool) -> Climb:
    """Makes large arrays, but the system gives zeroed memory only as it is touched.

    Unless the job `renames` predicates, they stay empty, since they still count towards `ulimit -v`.
    """
    rules = _longest(programs.rule_start)
    predicates = _longest(programs.predicate_start)
    links = min(
        MOST_LINKS * renames,
        (_longest(programs.literal_start[programs.rule_start]) + _longest(programs.head_start)) ** 2,
    )
    pairs = min(MOST_PREDICATE_PAIRS * renames, predicates**2)
    return Climb(
        links=_ints(links + 1, 3),
        cells=_ints(links, 13),
        lines=np.zeros((2 * rules, 6), np.int64),
        shares=np.zeros((2 * rules, 2)),
        line_cells=_ints(2 * links),
        first_link=_ints(pairs),
        votes=np.zeros(pairs),
        fact_gains=_ints(pairs, 2),
        linked_pairs=_ints(pairs, 2),
        source=_ints(predicates),
        namesake=_ints(predicates),
        kept=_ints(predicates),
        changes=_ints(4 * (predicates + _longest(programs.literal_start) + JUMP_CHANGES), 2),
        changed_in=_ints(predicates),
        touched_cells=_ints(links),
        touched_lines=_ints(2 * rules),
        losing_lines=_ints(2 * rules),
        choice=_ints(predicates + 1),
        suggestions=_ints(links, 5),
        suggested_pairs=_ints(links, 2),
        skips=_ints(links + 1, 2),
        memos=np.zeros((MOST_MEMOS, 2), np.int64),
        sizes=np.zeros(24, np.int64),
        totals=np.zeros(8),
    )
