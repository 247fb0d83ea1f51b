"""Matches the facts that programs hold as sets (see fact_sets.py) under a given renaming of predicates.

A *head* is a batch of arguments with a predicate, in one program. It stands for that many facts, and also for
the same literal in the head of any other rule, since such a rule matches the fact too.
"""

from kato_engine.matching.arrays import (
    HEAD,
    LEFT_FOUND,
    PREDICATE_MASK,
    RIGHT_FOUND,
    UNMAPPED,
    Programs,
    Search,
    Sweep,
)
from kato_engine.matching.kernels.jit import inlined, kernel
from kato_engine.matching.kernels.rules import first_at_least, rule_length


@inlined
def has_fact_sets(programs: Programs, left: int, right: int) -> bool:
    return programs.fact_count[left] + programs.fact_count[right] > 0  # type: ignore[no-any-return]


@kernel
def match_facts(programs: Programs, search: Search, sweep: Sweep, left: int, right: int) -> None:
    """Pairs the heads and counts the facts that are found. A rule that finds nothing better takes a fact."""
    start, keys = programs.head_start, programs.head_key
    for program in (left, right):
        for head in range(start[program], start[program + 1]):
            sweep.head_partner[head] = UNMAPPED
    theirs, end = start[right], start[right + 1]
    for mine in range(start[left], start[left + 1]):
        predicate = keys[mine] & PREDICATE_MASK
        batch, renamed = keys[mine] - predicate, search.renaming[predicate]
        while theirs < end and keys[theirs] < batch:
            theirs += 1
        if renamed == UNMAPPED:
            continue
        # A batch lists its predicates in order, so the partner is at most this far from the batch's start.
        partner = first_at_least(keys, theirs, min(end, theirs + renamed), batch + renamed)
        if partner < end and keys[partner] == batch + renamed:
            sweep.head_partner[mine], sweep.head_partner[partner] = partner, mine
            sweep.found[LEFT_FOUND] += programs.head_facts[mine]
            sweep.found[RIGHT_FOUND] += programs.head_facts[partner]
    lefts = programs.rule_start[left + 1] - programs.rule_start[left]
    _offer_facts(programs, sweep, left, 0, programs.rule_start[right] - lefts)
    _offer_facts(programs, sweep, right, lefts, programs.rule_start[left])


@inlined
def _offer_facts(programs: Programs, sweep: Sweep, program: int, first: int, their_offset: int) -> None:
    """Leaves a rule whose best partner is a fact of a set with one shared literal, and no partner."""
    for rule in range(programs.rule_start[program], programs.rule_start[program + 1]):
        line = first + rule - programs.rule_start[program]
        shared = sweep.shared[line]
        if shared > 1 or (shared == 1 and rule_length(programs, their_offset + sweep.partner[line]) == 1):
            continue
        for i in range(programs.literal_start[rule], programs.literal_start[rule + 1]):
            head = programs.literals[i, HEAD]
            if head >= 0 and sweep.head_partner[head] >= 0 and programs.head_facts[sweep.head_partner[head]]:
                sweep.shared[line], sweep.partner[line] = 1, UNMAPPED
