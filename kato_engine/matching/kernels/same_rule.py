"""Finds the match between two rules that are the same, however long and symmetric they are.

Branch and bound lists every pair of look-alike literals, and an all-different constraint has too many. Here
each rule is a graph of its literals, variables, predicates and elements. A node's colour takes in its
neighbours' until no more nodes are told apart. Nodes that stay alike are paired by trial, and refined again.
When every node has a colour to itself, equal colours give the match.
"""

from kato_engine.matching.arrays import (
    BUILT_IN,
    CONTEXT,
    DETOURS,
    FIRST_ELEMENT,
    FIRST_MEMBER,
    FRAME,
    LEFT,
    LEFT_PREDICATE,
    ORDER_COUNT,
    ORDER_LENGTH,
    ORDERS,
    PREDICATE_BITS,
    PREDICATE_MASK,
    RIGHT,
    RIGHT_ORDER,
    RIGHT_PREDICATE,
    STEPS,
    TUPLE_FORM,
    Programs,
    Search,
)
from kato_engine.matching.kernels.jit import inlined, kernel
from kato_engine.matching.kernels.mixing import added, mixed

# Columns of Search.nodes, which holds the left rule's nodes and then as many of the right rule.
# A node for a literal's variable order has the literal as its SUBJECT and the start of the order in ORDER.
_COLOUR, _SUM, _SAVED, _SUBJECT, _ORDER = range(5)
# Columns of Search.edges.
_FROM, _TO, _LABEL = range(3)
# Columns of Search.slots, a hash table of the left colours: one more than a node, and how many are like it.
_NODE, _ALIKE = range(2)
# Entries of Search.graph_sizes.
_NODES, _EDGES, _SLOTS, _WORK = range(4)
# What a node stands for. This is in its first colour, and in the ORDER of a node that is no order.
_LITERAL, _TUPLE, _NAME, _GROUP, _OTHER_ORDER = range(-5, 0)

_MOST_WORK = 100_000_000
_WORK_PER_STEP = 8


@kernel
def match_if_same(programs: Programs, search: Search, left: int, right: int, any_predicates: bool) -> bool:
    """Leaves a match of all literals of both rules in search.best, or changes nothing there."""
    if _outline(programs, left) != _outline(programs, right):
        return False
    search.counters[DETOURS] += 1
    sizes = search.graph_sizes
    sizes[_NODES] = sizes[_EDGES] = sizes[_WORK] = 0
    _add_rule(programs, search, left, any_predicates, True)
    half = sizes[_NODES]
    _add_rule(programs, search, right, any_predicates, False)
    if sizes[_NODES] != 2 * half or max(sizes[_NODES], sizes[_EDGES]) >= len(search.edges):
        return False
    sizes[_SLOTS] = 4
    while sizes[_SLOTS] < 2 * half:
        sizes[_SLOTS] *= 2
    found = _refine(search, half)
    while found:
        tied = _fewest_alike(search)
        if tied < 0:
            break
        found = _pair_alike(search, half, tied)
    search.counters[STEPS] += sizes[_WORK] // _WORK_PER_STEP
    if found:
        _read_match(programs, search, half, left)
    return found


@inlined
def _outline(programs: Programs, rule: int) -> int:
    total = 0
    for i in range(programs.literal_start[rule], programs.literal_start[rule + 1]):
        total += programs.literals[i, CONTEXT] + 1
    return total


@kernel
def _add_rule(programs: Programs, search: Search, rule: int, any_predicates: bool, renamed: bool) -> None:
    """Adds the rule's graph, whose first nodes are its literals. It stops where the arrays are full."""
    start, end = programs.literal_start[rule], programs.literal_start[rule + 1]
    first, literals, elements = search.graph_sizes[_NODES], programs.literals, programs.elements
    for i in range(start, end):
        predicate = programs.key[i] & PREDICATE_MASK
        name = BUILT_IN if any_predicates else search.renaming[predicate] if renamed else predicate
        _add_node(search, mixed(programs.key[i] >> PREDICATE_BITS, name), i, _LITERAL)
    for i in range(start, end):
        node, predicate = first + i - start, programs.key[i] & PREDICATE_MASK
        if any_predicates and predicate != BUILT_IN:
            _add_edge(search, node, _named_node(search, first, len(search.forward) + predicate), _NAME)
        orders, length, count = literals[i, ORDERS], literals[i, ORDER_LENGTH], literals[i, ORDER_COUNT]
        _add_orders(programs, search, first, node, i, orders, length, count)
    for group in range(programs.group_start[rule], programs.group_start[rule + 1]):
        owner = _add_node(search, 0, 0, _GROUP)
        _add_edge(search, owner, first + programs.groups[group, FRAME] - start, _GROUP)
        for e in range(programs.groups[group, FIRST_ELEMENT], programs.groups[group + 1, FIRST_ELEMENT]):
            node = _add_node(search, elements[e, TUPLE_FORM], 0, _TUPLE)
            _add_edge(search, owner, node, _TUPLE)
            orders, length, count = elements[e, ORDERS], elements[e, ORDER_LENGTH], elements[e, ORDER_COUNT]
            _add_orders(programs, search, first, node, -1, orders, length, count)
            for k in range(elements[e, FIRST_MEMBER], elements[e + 1, FIRST_MEMBER]):
                _add_edge(search, node, first + programs.members[k] - start, _LITERAL)


@inlined
def _add_orders(
    programs: Programs,
    search: Search,
    first: int,
    owner: int,
    literal: int,
    start: int,
    length: int,
    count: int,
) -> None:
    for order in range(count):
        node = _add_node(search, 0, literal, start + order * length if literal >= 0 else _OTHER_ORDER)
        _add_edge(search, owner, node, _OTHER_ORDER)
        for position in range(length):
            variable = programs.variables[start + order * length + position]
            _add_edge(search, node, _named_node(search, first, variable), position)


@inlined
def _named_node(search: Search, first: int, name: int) -> int:
    """Returns the node of a variable or predicate, and adds it at its first use in this rule."""
    node: int = search.node_of[name]
    known = first <= node < search.graph_sizes[_NODES]
    if not (known and search.nodes[node, _ORDER] == _NAME and search.nodes[node, _SUBJECT] == name):
        node = search.node_of[name] = _add_node(search, 0, name, _NAME)
    return node


@inlined
def _add_node(search: Search, colour: int, subject: int, order: int) -> int:
    node: int = min(search.graph_sizes[_NODES], len(search.nodes) - 1)
    search.nodes[node, _COLOUR] = mixed(colour, min(order, 0))
    search.nodes[node, _SUBJECT], search.nodes[node, _ORDER] = subject, order
    search.graph_sizes[_NODES] = node + 1
    return node


@inlined
def _add_edge(search: Search, one: int, other: int, label: int) -> None:
    edge = min(search.graph_sizes[_EDGES], len(search.edges) - 1)
    search.edges[edge, _FROM], search.edges[edge, _TO], search.edges[edge, _LABEL] = one, other, label
    search.graph_sizes[_EDGES] = edge + 1


@kernel
def _refine(search: Search, half: int) -> bool:
    """Tells nodes apart until no more are. False as soon as the two rules' colours differ."""
    nodes, edges, sizes = search.nodes, search.edges, search.graph_sizes
    known = 0
    while sizes[_WORK] < _MOST_WORK:
        sizes[_WORK] += sizes[_EDGES] + sizes[_NODES]
        for node in range(2 * half):
            nodes[node, _SUM] = 0
        for edge in range(sizes[_EDGES]):
            one, other, label = edges[edge, _FROM], edges[edge, _TO], edges[edge, _LABEL]
            nodes[one, _SUM] = added(nodes[one, _SUM], mixed(nodes[other, _COLOUR], 2 * label))
            nodes[other, _SUM] = added(nodes[other, _SUM], mixed(nodes[one, _COLOUR], 2 * label + 1))
        lefts = rights = 0
        for node in range(2 * half):
            colour = nodes[node, _COLOUR] = mixed(nodes[node, _COLOUR], nodes[node, _SUM])
            lefts, rights = (added(lefts, colour), rights) if node < half else (lefts, added(rights, colour))
        if lefts != rights:
            return False
        colours = _count_colours(search, half)
        if colours == known:
            return True
        known = colours
    return False


@inlined
def _count_colours(search: Search, half: int) -> int:
    """Fills search.slots with the left rule's colours."""
    for slot in range(search.graph_sizes[_SLOTS]):
        search.slots[slot, _NODE] = search.slots[slot, _ALIKE] = 0
    colours = 0
    for node in range(half):
        slot = _slot_of(search, search.nodes[node, _COLOUR])
        if search.slots[slot, _NODE] == 0:
            search.slots[slot, _NODE] = node + 1
            colours += 1
        search.slots[slot, _ALIKE] += 1
    return colours


@inlined
def _slot_of(search: Search, colour: int) -> int:
    last: int = search.graph_sizes[_SLOTS] - 1
    slot = colour & last
    while search.slots[slot, _NODE] and search.nodes[search.slots[slot, _NODE] - 1, _COLOUR] != colour:
        slot = (slot + 1) & last
    return slot


@inlined
def _fewest_alike(search: Search) -> int:
    """Returns the first left node among those that share their colour with the fewest others, or -1."""
    tied, fewest = -1, len(search.nodes)
    for slot in range(search.graph_sizes[_SLOTS]):
        node, alike = search.slots[slot, _NODE] - 1, search.slots[slot, _ALIKE]
        if alike > 1 and (alike < fewest or (alike == fewest and node < tied)):
            tied, fewest = node, alike
    return tied


@inlined
def _pair_alike(search: Search, half: int, tied: int) -> bool:
    """Pairs all nodes of this one's colour in their order, or else this one with each of the right rule's."""
    nodes = search.nodes
    colour, numbered = nodes[tied, _COLOUR], 0
    for node in range(2 * half):
        nodes[node, _SAVED] = nodes[node, _COLOUR]
        numbered = 0 if node == half else numbered
        if nodes[node, _COLOUR] == colour:
            nodes[node, _COLOUR] = mixed(colour, numbered)
            numbered += 1
    if _refine(search, half):
        return True
    for partner in range(half, 2 * half):
        if nodes[partner, _SAVED] == colour and search.graph_sizes[_WORK] < _MOST_WORK:
            for node in range(2 * half):
                nodes[node, _COLOUR] = nodes[node, _SAVED]
            nodes[tied, _COLOUR] = nodes[partner, _COLOUR] = mixed(colour, 0)
            if _refine(search, half):
                return True
    return False


@inlined
def _read_match(programs: Programs, search: Search, half: int, left: int) -> None:
    """Makes a candidate of each left literal's first order and the right order of the same colour."""
    nodes, candidates = search.nodes, search.candidates
    for node in range(half, 2 * half):
        if nodes[node, _ORDER] >= 0:
            mine = search.slots[_slot_of(search, nodes[node, _COLOUR]), _NODE] - 1
            i, j = nodes[mine, _SUBJECT], nodes[node, _SUBJECT]
            if nodes[mine, _ORDER] == programs.literals[i, ORDERS]:
                c = search.best[i - programs.literal_start[left]] = i - programs.literal_start[left]
                candidates[c, LEFT], candidates[c, RIGHT] = i, j
                candidates[c, RIGHT_ORDER] = nodes[node, _ORDER]
                candidates[c, LEFT_PREDICATE] = programs.key[i] & PREDICATE_MASK
                candidates[c, RIGHT_PREDICATE] = programs.key[j] & PREDICATE_MASK
