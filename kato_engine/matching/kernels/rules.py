"""How many literals two rules share under the best one-to-one renaming of variables.

A candidate pairs a left literal with a right one of the same form, in one of its variable orders. The answer
is the largest set of candidates that agree with each other, found by branch and bound. The first search
ignores how literals are grouped into elements. A second one follows only if its match is grouped wrongly.
"""

from kato_engine.matching.arrays import (
    ANY_NAMES,
    BOUND_FOR_ANY_NAMES,
    BUILT_IN,
    LEFT,
    LEFT_PREDICATE,
    MOST_CANDIDATES,
    ORDER_COUNT,
    ORDER_LENGTH,
    ORDERS,
    PREDICATE_MASK,
    PREFERRED,
    RAN_OUT,
    RIGHT,
    RIGHT_ORDER,
    RIGHT_PREDICATE,
    STEPS,
    SURROUNDINGS,
    TRUNCATED,
    UNMAPPED,
    Longs,
    Programs,
    Search,
)
from kato_engine.matching.kernels.greedy import improve_greedily
from kato_engine.matching.kernels.grouping import drop_misgrouped_frames, grouping_matters
from kato_engine.matching.kernels.jit import inlined, kernel
from kato_engine.matching.kernels.same_rule import match_if_same

_BASE_STEPS = 50_000
_STEPS_PER_CANDIDATE = 1_000
_STEPS_PER_CHECK = 2  # of the grouping, for each literal
_MOST_STEPS = 10_000_000
_MANY_CANDIDATES = 24
_LONG_RULE = 32  # longer rules are first tested for being the same


@inlined
def first_at_least(keys: Longs, start: int, end: int, key: int) -> int:
    while end - start > 8:
        middle = (start + end) >> 1
        if keys[middle] < key:
            start = middle + 1
        else:
            end = middle
    while start < end and keys[start] < key:
        start += 1
    return start


@inlined
def rule_length(programs: Programs, rule: int) -> int:
    return programs.literal_start[rule + 1] - programs.literal_start[rule]  # type: ignore[no-any-return]


@kernel
def shared_literals(programs: Programs, search: Search, left: int, right: int, naming: int) -> int:
    """Counts the literals of the best match, and leaves that match in search.best."""
    any_predicates, ran_out_before = naming >= ANY_NAMES, search.counters[RAN_OUT]
    length, their_length = rule_length(programs, left), rule_length(programs, right)
    if length == their_length > _LONG_RULE and match_if_same(programs, search, left, right, any_predicates):
        return length
    search.counters[RAN_OUT] = 0
    bound = shared = _best_match(programs, search, left, right, any_predicates, 0, 0)
    if search.counters[RAN_OUT] and not any_predicates:
        bound = shared = improve_greedily(programs, search, left, right, shared)
    only_bound = naming == BOUND_FOR_ANY_NAMES
    if bound > 1 and (not only_bound or bound == length) and grouping_matters(programs, left, right):
        for k in range(bound):
            search.trial[k] = search.best[k]
        shared = drop_misgrouped_frames(programs, search, left, right, bound)
    in_doubt = shared < bound or (search.counters[RAN_OUT] and shared < length)
    if (
        in_doubt
        and length == their_length <= _LONG_RULE
        and match_if_same(programs, search, left, right, any_predicates)
    ):
        shared = length
    elif only_bound:
        shared = bound
    elif shared < bound:
        shared = _best_grouped_match(programs, search, left, right, any_predicates, shared, bound)
    search.counters[RAN_OUT] = ran_out_before | (
        search.counters[RAN_OUT] * (shared < min(length, their_length))
    )
    return shared


@kernel
def _best_grouped_match(
    programs: Programs, search: Search, left: int, right: int, any_predicates: bool, known: int, bound: int
) -> int:
    """Looks for a match that beats the `known` candidates in search.trial, and else returns to those."""
    for k in range(known):
        for column in range(PREFERRED):
            search.known[k, column] = search.candidates[search.trial[k], column]
    shared = _best_match(programs, search, left, right, any_predicates, known, bound)
    if shared > known:
        return shared
    for k in range(known):
        search.best[k] = k
        for column in range(PREFERRED):
            search.candidates[k, column] = search.known[k, column]
    return known


@inlined
def _best_match(
    programs: Programs, search: Search, left: int, right: int, any_predicates: bool, known: int, bound: int
) -> int:
    """Searches without regard to grouping, or with a `bound` for a well-grouped match that beats `known`."""
    settled, live = _list_candidates(programs, search, left, right, any_predicates, bound > 0)
    found = 0
    if live == 1 and not bound:  # the usual case, at the steps that the search would count for it
        search.best[settled], found = search.live[0], 1
        search.counters[STEPS] += 3
    elif live:
        _mark_preferred(programs, search, live, bound > 0)
        # Among many candidates, a search that accepts only a perfect match gives up wrong starts at once.
        perfect_only = live > _MANY_CANDIDATES
        while True:
            found = _branch_and_bound(
                programs, search, left, right, settled, live, perfect_only, known, bound
            )
            if found or not perfect_only:
                break
            perfect_only = False
    return settled + found


@inlined
def _list_candidates(
    programs: Programs, search: Search, left: int, right: int, any_predicates: bool, grouped: bool
) -> tuple[int, int]:
    """Lists the candidates, and counts those that are settled and those that are live.

    Grouping aside, one that renames nothing conflicts with no other, and goes straight into search.best.
    """
    key, literals, candidates = programs.key, programs.literals, search.candidates
    start, end = programs.literal_start[right], programs.literal_start[right + 1]
    settled = live = 0
    last_settled = -1
    for i in range(programs.literal_start[left], programs.literal_start[left + 1]):
        predicate = key[i] & PREDICATE_MASK
        renamed = search.renaming[predicate]
        free = any_predicates and predicate != BUILT_IN
        if not free and renamed == UNMAPPED:
            continue
        lowest = key[i] - predicate + (0 if free else renamed)
        highest = lowest + (PREDICATE_MASK if free else 0)
        j = first_at_least(key, start, end, lowest)
        length = literals[i, ORDER_LENGTH]
        fixed = length == 0 and not free and not grouped
        if fixed and last_settled >= j and key[last_settled] == lowest:
            j = last_settled + 1
        while j < end and key[j] <= highest:
            search.counters[RAN_OUT] |= literals[j, TRUNCATED]
            if not fixed and live + literals[j, ORDER_COUNT] > MOST_CANDIDATES:
                search.counters[RAN_OUT] = 1
                break
            for order in range(literals[j, ORDER_COUNT]):
                c = settled + live
                candidates[c, LEFT] = i
                candidates[c, RIGHT] = j
                candidates[c, RIGHT_ORDER] = literals[j, ORDERS] + order * length
                candidates[c, LEFT_PREDICATE] = predicate
                candidates[c, RIGHT_PREDICATE] = key[j] & PREDICATE_MASK
                if fixed:
                    search.best[settled] = c
                    settled += 1
                else:
                    search.live[live] = c
                    live += 1
            if fixed:
                last_settled = j
                break
            j += 1
    search.counters[STEPS] += 8 + settled + live
    return settled, live


@inlined
def _mark_preferred(programs: Programs, search: Search, live: int, grouped: bool) -> None:
    """Ranks the live candidates: first by whether they fit as they stand, then by their variables' names."""
    literals, candidates = programs.literals, search.candidates
    for k in range(live):
        c = search.live[k]
        i, j = candidates[c, LEFT], candidates[c, RIGHT]
        mine, theirs = literals[i, ORDERS], candidates[c, RIGHT_ORDER]
        same_names = _same_names(programs, mine, theirs, literals[i, ORDER_LENGTH])
        fits = candidates[c, RIGHT_PREDICATE] == search.renaming[candidates[c, LEFT_PREDICATE]]
        if grouped:
            fits = literals[i, SURROUNDINGS] == literals[j, SURROUNDINGS]
        candidates[c, PREFERRED] = 2 * fits + same_names


@inlined
def _same_names(programs: Programs, left_order: int, right_order: int, length: int) -> int:
    for k in range(length):
        if programs.variables[left_order + k] != programs.variables[right_order + k]:
            return 0
    return 1


@inlined
def _branch_and_bound(
    programs: Programs,
    search: Search,
    left: int,
    right: int,
    settled: int,
    live: int,
    perfect_only: bool,
    known: int,
    bound: int,
) -> int:
    """Takes the chosen candidate, then goes on without it. Those ruled out move behind the live ones."""
    budget = min(_BASE_STEPS + _STEPS_PER_CANDIDATE * live, _MOST_STEPS)
    steps = depth = best = to_beat = 0
    ceiling = -1
    while True:
        reachable, chosen = _survey(programs, search, left, right, live)
        steps += live + 1
        if ceiling < 0:
            ceiling = min(reachable, bound) if bound else reachable
            to_beat = max(known, ceiling - 1 if perfect_only else 0)
        if depth + reachable > to_beat and live and steps <= budget:
            live -= 1
            search.live[chosen], search.live[live] = search.live[live], search.live[chosen]
            search.live_before[depth] = live
            depth += 1
            live = _drop_conflicts(programs, search, search.live[live], live)
            continue
        if depth > to_beat and bound:
            for level in range(depth):
                search.trial[level] = search.live[search.live_before[level]]
            kept = drop_misgrouped_frames(programs, search, left, right, depth)
            steps += _STEPS_PER_CHECK * depth
            if kept > to_beat:
                best = to_beat = kept
                for level in range(kept):
                    search.best[level] = search.trial[level]
        elif depth > to_beat:
            best = to_beat = depth
            for level in range(depth):
                search.best[settled + level] = search.live[search.live_before[level]]
        if best >= ceiling or depth == 0 or steps > budget:
            break
        depth -= 1
        live = search.live_before[depth]
    if steps > budget and best < ceiling and not perfect_only:
        search.counters[RAN_OUT] = 1
    search.counters[STEPS] += steps
    return best


@inlined
def _survey(programs: Programs, search: Search, left: int, right: int, live: int) -> tuple[int, int]:
    """Returns how many more literals could match, and a candidate of the left literal with the fewest."""
    if live < 2:
        return live, 0
    candidates = search.candidates
    left_start, right_start = programs.literal_start[left], programs.literal_start[right]
    lefts = rights = chosen = 0
    for k in range(live):
        i, j = candidates[search.live[k], LEFT] - left_start, candidates[search.live[k], RIGHT] - right_start
        lefts += search.left_options[i] == 0
        rights += search.right_options[j] == 0
        search.left_options[i] += 1
        search.right_options[j] += 1
    least = 1 << 30
    for k in range(live):
        c = search.live[k]
        cost = 4 * search.left_options[candidates[c, LEFT] - left_start] - candidates[c, PREFERRED]
        if cost < least:
            least, chosen = cost, k
    for k in range(live):
        search.left_options[candidates[search.live[k], LEFT] - left_start] = 0
        search.right_options[candidates[search.live[k], RIGHT] - right_start] = 0
    return min(lefts, rights), chosen


@inlined
def _drop_conflicts(programs: Programs, search: Search, taken: int, live: int) -> int:
    """Moves aside the candidates that conflict with this one. They agree with every earlier choice."""
    if live == 0:
        return 0
    candidates, variables = search.candidates, programs.variables
    left_order = programs.literals[candidates[taken, LEFT], ORDERS]
    right_order = candidates[taken, RIGHT_ORDER]
    length = programs.literals[candidates[taken, LEFT], ORDER_LENGTH]
    for k in range(length):
        search.forward[variables[left_order + k]] = variables[right_order + k]
        search.backward[variables[right_order + k]] = variables[left_order + k]
    k = 0
    while k < live:
        if _agrees(programs, search, search.live[k], taken):
            k += 1
        else:
            live -= 1
            search.live[k], search.live[live] = search.live[live], search.live[k]
    for k in range(length):
        search.forward[variables[left_order + k]] = UNMAPPED
        search.backward[variables[right_order + k]] = UNMAPPED
    return live


@inlined
def _agrees(programs: Programs, search: Search, c: int, taken: int) -> bool:
    candidates = search.candidates
    if candidates[c, LEFT] == candidates[taken, LEFT] or candidates[c, RIGHT] == candidates[taken, RIGHT]:
        return False
    same_left = candidates[c, LEFT_PREDICATE] == candidates[taken, LEFT_PREDICATE]
    if same_left != (candidates[c, RIGHT_PREDICATE] == candidates[taken, RIGHT_PREDICATE]):
        return False
    left_order = programs.literals[candidates[c, LEFT], ORDERS]
    for k in range(programs.literals[candidates[c, LEFT], ORDER_LENGTH]):
        mine, theirs = programs.variables[left_order + k], programs.variables[candidates[c, RIGHT_ORDER] + k]
        if search.forward[mine] != theirs and (search.forward[mine] >= 0 or search.backward[theirs] >= 0):
            return False
    return True
