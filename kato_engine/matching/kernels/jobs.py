"""The two jobs that the compiled code does: scoring pairs of programs, and matching single rules."""

from kato_engine.matching.arrays import (
    LEFT_FOUND,
    PREDICATE_MASK,
    RAN_OUT,
    RIGHT_FOUND,
    SAME_NAMES,
    SCORE_PAIRS,
    UNMAPPED,
    Climb,
    Ints,
    Job,
    Programs,
    Search,
    Sweep,
)
from kato_engine.matching.kernels.facts import has_fact_sets
from kato_engine.matching.kernels.jit import inlined
from kato_engine.matching.kernels.programs import (
    index_forms,
    keep_names,
    match_programs,
    predicate_count,
    program_size,
    rule_count,
    similarity,
)
from kato_engine.matching.kernels.renaming import (
    find_renaming,
    may_be_renamed_copy,
    partner_by_use,
    was_cut_short,
)
from kato_engine.matching.kernels.rules import first_at_least, rule_length, shared_literals


def work(
    programs: Programs, search: Search, sweep: Sweep, climb: Climb, job: Job, task: int, setting: int
) -> None:
    """Does one task. This is the only function that Python calls."""
    if task == SCORE_PAIRS:
        score_pairs(programs, search, sweep, climb, job, setting)
    else:
        match_rules(programs, search, job, setting)


@inlined
def score_pairs(
    programs: Programs, search: Search, sweep: Sweep, climb: Climb, job: Job, effort: int
) -> None:
    """Gives each pair of programs S both ways, and the fewest holders of a rule in common.

    An effort of 0 keeps the predicates' names. The arrays are left as the last pair needs them.
    """
    pairs, scores = job.programs, job.output
    for k in range(len(pairs)):
        left, right = pairs[k, 0], pairs[k, 1]
        if k == 0 or right != pairs[k - 1, 1]:
            index_forms(programs, sweep, right, True)
        searchable = effort > 0 and program_size(programs, left) > 0 and program_size(programs, right) > 0
        searched = searchable and find_renaming(programs, search, sweep, climb, left, right, effort)
        if not searched:
            keep_names(programs, search.renaming, left, right)
            if searchable and may_be_renamed_copy(programs, left, right):
                _rename_if_perfect(programs, search, sweep, left, right)
        search.counters[RAN_OUT] = searchable and (not searched or was_cut_short(search))
        match_programs(programs, search, sweep, left, right)
        if k + 1 == len(pairs) or right != pairs[k + 1, 1]:
            index_forms(programs, sweep, right, False)
        scores[k, 0] = similarity(programs, sweep, left, 0, sweep.found[LEFT_FOUND])
        scores[k, 1] = similarity(
            programs, sweep, right, rule_count(programs, left), sweep.found[RIGHT_FOUND]
        )
        search.counters[RAN_OUT] *= min(scores[k, 0], scores[k, 1]) < 1
        scores[k, 2] = _fewest_holders(programs, sweep, job.holders, left, right)


@inlined
def _rename_if_perfect(programs: Programs, search: Search, sweep: Sweep, left: int, right: int) -> None:
    """Tries a pair that is too large to search as an exact renamed copy."""
    for position in range(predicate_count(programs, left)):
        mine, theirs = partner_by_use(programs, left, right, position)
        search.renaming[mine] = theirs
    match_programs(programs, search, sweep, left, right)
    if similarity(programs, sweep, left, 0, sweep.found[LEFT_FOUND]) < 1:
        keep_names(programs, search.renaming, left, right)


@inlined
def _fewest_holders(programs: Programs, sweep: Sweep, holders: Ints, left: int, right: int) -> int:
    """Counts the holders of the rarest rule in common, and returns 0 if there is none."""
    fewest, lefts = 0, rule_count(programs, left)
    for row in range(lefts):
        rule, shared = programs.rule_start[left] + row, sweep.shared[row]
        if sweep.partner[row] != UNMAPPED and shared == rule_length(programs, rule):
            partner = programs.rule_start[right] - lefts + sweep.partner[row]
            if shared == rule_length(programs, partner) and (fewest == 0 or holders[rule] < fewest):
                fewest = holders[rule]
    if has_fact_sets(programs, left, right):
        first = len(programs.literal_start) - 1
        for head in range(programs.head_start[left], programs.head_start[left + 1]):
            held, partner = holders[first + head], sweep.head_partner[head]
            if held and partner != UNMAPPED and holders[first + partner] and (fewest == 0 or held < fewest):
                fewest = held
    return fewest


@inlined
def match_rules(programs: Programs, search: Search, job: Job, naming: int) -> None:
    """Gives each pair of rules its number of shared literals."""
    rules, shared = job.rules, job.output
    for k in range(len(rules)):
        if naming == SAME_NAMES:
            _keep_names_of_rule(programs, search, rules[k, 0], job.programs[k, 0], job.programs[k, 1])
        shared[k, 0] = shared_literals(programs, search, rules[k, 0], rules[k, 1], naming)


@inlined
def _keep_names_of_rule(programs: Programs, search: Search, rule: int, left: int, right: int) -> None:
    names, first = programs.predicate_name, programs.predicate_start[right]
    for i in range(programs.literal_start[rule], programs.literal_start[rule + 1]):
        predicate = programs.key[i] & PREDICATE_MASK
        name, end = names[programs.predicate_start[left] + predicate], programs.predicate_start[right + 1]
        theirs = first_at_least(names, first, end, name)
        search.renaming[predicate] = theirs - first if theirs < end and names[theirs] == name else UNMAPPED
