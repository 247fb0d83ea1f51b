"""Checks that the literals of a match are grouped into elements alike.

An element is *whole* if all of its literals are matched. Two frames match only if every whole element of
either has a counterpart in the other: an element with the same tuple and the same matched literals. An
element that is not whole has already lost a literal, and costs nothing more.
"""

from kato_engine.matching.arrays import (
    FIRST_ELEMENT,
    FIRST_MEMBER,
    FRAME,
    LEFT,
    ORDER_COUNT,
    ORDER_LENGTH,
    ORDERS,
    RIGHT,
    RIGHT_ORDER,
    TUPLE_FORM,
    UNMAPPED,
    Programs,
    Search,
)
from kato_engine.matching.kernels.jit import inlined, kernel
from kato_engine.matching.kernels.mixing import added, mixed

_WHOLE = 1  # the lowest bit of a signature


@inlined
def grouping_matters(programs: Programs, left: int, right: int) -> bool:
    """Says whether the rules could be grouped differently, which two with one element each cannot."""
    lefts, rights = _grouping_size(programs, left), _grouping_size(programs, right)
    return lefts > 0 and rights > 0 and max(lefts, rights) > 2


@inlined
def _grouping_size(programs: Programs, rule: int) -> int:
    start, end = programs.group_start[rule], programs.group_start[rule + 1]
    return end - start + programs.groups[end, FIRST_ELEMENT] - programs.groups[start, FIRST_ELEMENT]  # type: ignore[no-any-return]


@kernel
def drop_misgrouped_frames(programs: Programs, search: Search, left: int, right: int, count: int) -> int:
    """Takes the frames that do not match out of search.trial, and counts the candidates that are left."""
    _enter_match(programs, search, left, right, count, True)
    for side in range(2):
        rule = right if side else left
        for element in range(_first_element(programs, rule), _first_element(programs, rule + 1)):
            signature = _signature(programs, search, rule, side, element)
            search.signatures[element - _first_element(programs, rule), side] = signature
    _enter_match(programs, search, left, right, count, False)
    kept = 0
    for k in range(count):
        c = search.trial[k]
        mine, theirs = search.candidates[c, LEFT], search.candidates[c, RIGHT]
        if _frame_fits(programs, search, 0, left, right, mine, theirs) and _frame_fits(
            programs, search, 1, right, left, theirs, mine
        ):
            search.trial[kept] = c
            kept += 1
    return kept


@inlined
def _first_element(programs: Programs, rule: int) -> int:
    return programs.groups[programs.group_start[rule], FIRST_ELEMENT]  # type: ignore[no-any-return]


@inlined
def _enter_match(
    programs: Programs, search: Search, left: int, right: int, count: int, present: bool
) -> None:
    """Gives matched literals and variables of both rules the number of the left one, or takes it away."""
    for k in range(count):
        c = search.trial[k]
        i, j = search.candidates[c, LEFT], search.candidates[c, RIGHT]
        search.paired[i - programs.literal_start[left], 0] = i if present else UNMAPPED
        search.paired[j - programs.literal_start[right], 1] = i if present else UNMAPPED
        for position in range(programs.literals[i, ORDER_LENGTH]):
            mine = programs.variables[programs.literals[i, ORDERS] + position]
            theirs = programs.variables[search.candidates[c, RIGHT_ORDER] + position]
            search.forward[mine] = search.backward[theirs] = mine if present else UNMAPPED


@inlined
def _signature(programs: Programs, search: Search, rule: int, side: int, element: int) -> int:
    """Returns a hash of the element's tuple and matched literals that is equal for its counterpart."""
    elements = programs.elements
    signature, whole, length = 0, _WHOLE, elements[element, ORDER_LENGTH]
    for order in range(elements[element, ORDER_COUNT]):
        terms = elements[element, TUPLE_FORM]
        for position in range(length):
            variable = programs.variables[elements[element, ORDERS] + order * length + position]
            terms = mixed(terms, search.backward[variable] if side else search.forward[variable])
        signature = added(signature, mixed(terms, 0))
    for k in range(elements[element, FIRST_MEMBER], elements[element + 1, FIRST_MEMBER]):
        number = search.paired[programs.members[k] - programs.literal_start[rule], side]
        if number == UNMAPPED:
            whole = 0
        else:
            signature = added(signature, mixed(-1, number))
    return signature << 1 | whole


@inlined
def _frame_fits(
    programs: Programs, search: Search, side: int, rule: int, other: int, frame: int, other_frame: int
) -> bool:
    """Says whether each group of this frame has its like. Equal frames in one rule are one literal."""
    for group in range(programs.group_start[rule], programs.group_start[rule + 1]):
        if programs.groups[group, FRAME] != frame or _is_found_in(
            programs, search, side, rule, other, group, -1
        ):
            continue
        fits = False
        for theirs in range(programs.group_start[other], programs.group_start[other + 1]):
            fits = fits or (
                programs.groups[theirs, FRAME] == other_frame
                and _is_found_in(programs, search, side, rule, other, group, theirs)
                and _is_found_in(programs, search, 1 - side, other, rule, theirs, group)
            )
        if not fits:
            return False
    return True


@kernel
def _is_found_in(
    programs: Programs, search: Search, side: int, rule: int, other: int, group: int, theirs: int
) -> bool:
    """Says whether each whole element of `group` has a counterpart in `theirs`, where -1 is empty."""
    groups, signatures = programs.groups, search.signatures
    start = count = position = 0
    if theirs >= 0:
        start = groups[theirs, FIRST_ELEMENT] - _first_element(programs, other)
        count = groups[theirs + 1, FIRST_ELEMENT] - groups[theirs, FIRST_ELEMENT]
    for element in range(groups[group, FIRST_ELEMENT], groups[group + 1, FIRST_ELEMENT]):
        wanted = signatures[element - _first_element(programs, rule), side]
        if not wanted & _WHOLE:
            continue
        tried = 0  # the search goes on from the last find, since elements mostly keep their order
        while tried < count and signatures[start + position, 1 - side] | _WHOLE != wanted:
            position = position + 1 if position + 1 < count else 0
            tried += 1
        if tried == count:
            return False
    return True
