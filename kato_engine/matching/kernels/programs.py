"""Program similarity in both directions under a given renaming of predicates (Oetsch et al., 2010).

Only rules that have a literal of the same form and predicate are looked at, and the number of such
literals bounds the match, so most pairs of rules need no search.
"""

from kato_engine.matching.arrays import (
    GIVEN_NAMES,
    LEFT_FOUND,
    PREDICATE_BITS,
    PREDICATE_MASK,
    RIGHT_FOUND,
    UNMAPPED,
    Ints,
    Programs,
    Search,
    Sweep,
)
from kato_engine.matching.kernels.facts import has_fact_sets, match_facts
from kato_engine.matching.kernels.jit import inlined, kernel
from kato_engine.matching.kernels.rules import first_at_least, rule_length, shared_literals


@inlined
def rule_count(programs: Programs, program: int) -> int:
    return programs.rule_start[program + 1] - programs.rule_start[program]  # type: ignore[no-any-return]


@inlined
def program_size(programs: Programs, program: int) -> int:
    """Counts the rules together with the facts in sets."""
    return rule_count(programs, program) + programs.fact_count[program]  # type: ignore[no-any-return]


@inlined
def predicate_count(programs: Programs, program: int) -> int:
    return programs.predicate_start[program + 1] - programs.predicate_start[program]  # type: ignore[no-any-return]


@inlined
def keep_names(programs: Programs, renaming: Ints, left: int, right: int) -> None:
    """Writes the renaming that takes each predicate to the one of the same name."""
    names, first = programs.predicate_name, programs.predicate_start[right]
    theirs, end = first, programs.predicate_start[right + 1]
    for predicate in range(predicate_count(programs, left)):
        name = names[programs.predicate_start[left] + predicate]
        while theirs < end and names[theirs] < name:
            theirs += 1
        renaming[predicate] = theirs - first if theirs < end and names[theirs] == name else UNMAPPED


@inlined
def index_forms(programs: Programs, sweep: Sweep, program: int, present: bool) -> None:
    """Enters the program in sweep.postings, or takes it out again."""
    start = programs.literal_start[programs.rule_start[program]]
    for k in range(start, programs.literal_start[programs.rule_start[program + 1]]):
        form = programs.posting_key[k] >> PREDICATE_BITS
        if present and sweep.postings[form, 1] == 0:
            sweep.postings[form, 0] = k
        sweep.postings[form, 1] = k + 1 if present else 0


@kernel
def match_programs(programs: Programs, search: Search, sweep: Sweep, left: int, right: int) -> None:
    """Gives every rule its best partner: the one that shares most and, of those, is shortest."""
    lefts = rule_count(programs, left)
    left_offset, right_offset = programs.rule_start[left], programs.rule_start[right] - lefts
    for rule in range(lefts + rule_count(programs, right)):
        sweep.shared[rule] = 0
        sweep.partner[rule] = UNMAPPED
    for row in range(lefts):
        length = rule_length(programs, left_offset + row)
        touched = _count_hits(programs, search, sweep, left_offset + row, right_offset)
        for k in range(touched):
            column = sweep.touched[k]
            their_length = rule_length(programs, right_offset + column)
            shared = min(sweep.hits[column], their_length)
            sweep.hits[column] = 0
            if shared > 1 and (
                _beats(programs, sweep, row, right_offset, shared, their_length)
                or _beats(programs, sweep, column, left_offset, shared, length)
            ):
                shared = shared_literals(
                    programs, search, left_offset + row, right_offset + column, GIVEN_NAMES
                )
            if _beats(programs, sweep, row, right_offset, shared, their_length):
                sweep.shared[row], sweep.partner[row] = shared, column
            if _beats(programs, sweep, column, left_offset, shared, length):
                sweep.shared[column], sweep.partner[column] = shared, row
    sweep.found[LEFT_FOUND] = sweep.found[RIGHT_FOUND] = 0
    if has_fact_sets(programs, left, right):
        match_facts(programs, search, sweep, left, right)


@inlined
def _beats(programs: Programs, sweep: Sweep, rule: int, offset: int, shared: int, length: int) -> bool:
    if shared != sweep.shared[rule]:
        return shared > sweep.shared[rule]  # type: ignore[no-any-return]
    return shared > 0 and length < rule_length(programs, offset + sweep.partner[rule])


@inlined
def _count_hits(programs: Programs, search: Search, sweep: Sweep, rule: int, offset: int) -> int:
    """Counts for each right rule the literals of this one that it could match, and lists the best first."""
    touched = 0
    for i in range(programs.literal_start[rule], programs.literal_start[rule + 1]):
        key = programs.key[i]
        form, renamed = key >> PREDICATE_BITS, search.renaming[key & PREDICATE_MASK]
        end = sweep.postings[form, 1]
        if end == 0 or renamed == UNMAPPED:
            continue
        wanted = form << PREDICATE_BITS | renamed
        k = first_at_least(programs.posting_key, sweep.postings[form, 0], end, wanted)
        while k < end and programs.posting_key[k] == wanted:
            column = programs.posting_rule[k] - offset
            if sweep.hits[column] == 0:
                sweep.touched[touched] = column
                touched += 1
                sweep.hits[column] = 1
            elif sweep.last_hit[column] != i:
                sweep.hits[column] += 1
            sweep.last_hit[column] = i
            k += 1
    for k in range(1, touched):
        if sweep.hits[sweep.touched[k]] > sweep.hits[sweep.touched[0]]:
            sweep.touched[0], sweep.touched[k] = sweep.touched[k], sweep.touched[0]
    return touched


@inlined
def similarity(programs: Programs, sweep: Sweep, program: int, first: int, facts_found: int) -> float:
    """Returns S for the program whose rules stand in the sweep from `first` on."""
    total, size = 0.0, program_size(programs, program)
    for rule in range(rule_count(programs, program)):
        total += sweep.shared[first + rule] / rule_length(programs, programs.rule_start[program] + rule)
    return (total + facts_found) / size if size else 0.0
