"""Takes out of a program the literals and the rules that provably do nothing."""

from collections import Counter
from collections.abc import Hashable, Sequence, Set

from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.rules import WEAK
from kato_engine.rewrites.cases import split_cases
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.padding import LONGEST_BODY, without_padding
from kato_engine.rewrites.program import Clause, Program, Signature, changed, joined
from kato_engine.rewrites.proving import Prover
from kato_engine.rewrites.subsumption import subsumed
from kato_engine.rewrites.vocabulary import Vocabulary, place_of
from kato_engine.rewrites.walk import is_fact, single_head

_MOST_ROUNDS = 6
_MOST_ALIKE = 200  # rules with one head predicate that are compared in pairs


def drop_padding(
    program: Program, vocabulary: Vocabulary, notes: Notes, settled: Sequence[Clause] = ()
) -> Program:
    """The program without its padding. The `settled` rules are known to have none."""
    typed, done = program, {id(each.rule) for each in settled}
    if vocabulary.ungrounded:
        idle = [clause for clause in program if place_of(clause.origin) in vocabulary.ungrounded]
        notes.rules(DisguiseKind.UNGROUNDED_RULE, idle)
        program = [clause for clause in program if place_of(clause.origin) not in vocabulary.ungrounded]
    for _ in range(_MOST_ROUNDS):
        if done.issuperset([id(clause.rule) for clause in program]):
            break
        prover = Prover(program, vocabulary)
        kept, lost = _with_shorter_rules(program, prover, notes, done)
        program, joins = _with_fewer_rules(kept, vocabulary, prover, notes, done)
        if not lost and not joins:
            break
        # With fewer rules, a predicate may turn out to be empty, or to guarantee more.
        lost.update(*[clause.defines for clause in joins])
        done = {id(clause.rule) for clause in program if lost.isdisjoint(clause.uses)}
        done.difference_update([id(clause.rule) for clause in joins])
    return program if program is typed else _without_orphans(typed, program, vocabulary, notes)


def _with_shorter_rules(
    program: Program, prover: Prover, notes: Notes, done: Set[int]
) -> tuple[Program, set[Signature]]:
    """Leaves out idle literals and idle rules. Also gives the predicates that lost a definition."""
    kept: Program = []
    lost: set[Signature] = set()
    for clause in program:
        rule = clause.rule
        if id(rule) in done or is_fact(rule):
            kept.append(clause)
        elif (simpler := without_padding(rule, prover)) is None:
            notes.rules(DisguiseKind.IDLE_RULE, [clause])
            lost.update(clause.defines)
        elif simpler is rule or simpler == rule:
            kept.append(clause)
        else:
            notes.literals(rule, simpler, clause.origin)
            kept.append(changed(clause, simpler))
            if kept[-1].defines != clause.defines:
                lost.update(Counter(clause.defines) - Counter(kept[-1].defines))
    return kept, lost


def _with_fewer_rules(
    program: Program, vocabulary: Vocabulary, prover: Prover, notes: Notes, done: Set[int]
) -> tuple[Program, Program]:
    """Leaves out repeated rules and joins split ones. Also gives the rules that were made by joining."""
    groups = _comparable(program, vocabulary, done)
    gone = {index for group in groups for index in subsumed(program, group, prover, done)}
    notes.rules(DisguiseKind.REPEATED_RULE, [program[index] for index in gone])
    joins: dict[int, Clause] = {}
    for group in groups:
        for one, other, rule in split_cases(program, [index for index in group if index not in gone], done):
            joins[one] = joined(program[one], rule, program[other])
            gone.add(other)
            notes.rules(DisguiseKind.SPLIT_RULE, [program[one], program[other]])
    if gone:
        program = [joins.get(index, clause) for index, clause in enumerate(program) if index not in gone]
    return program, [*joins.values()]


def _without_orphans(before: Program, program: Program, vocabulary: Vocabulary, notes: Notes) -> Program:
    """Leaves out the definitions of the predicates that were used before and are not any more."""
    used = {each for clause in before for each in clause.uses}
    spare = used - vocabulary.outputs - vocabulary.fixed - vocabulary.open
    while orphans := spare.difference(*[clause.uses for clause in program]):
        spare -= orphans
        # Where -p has a rule too, the rules for p can rule out an answer set.
        orphans.difference_update(
            *(
                clause.defines
                for clause in program
                if not orphans.isdisjoint(clause.defines)
                if not (head := single_head(clause.rule)) or head.strong
            )
        )
        notes.rules(
            DisguiseKind.DEAD_RULE, [each for each in program if not orphans.isdisjoint(each.defines)]
        )
        program = [clause for clause in program if orphans.isdisjoint(clause.defines)]
    return program


def _comparable(program: Program, vocabulary: Vocabulary, done: Set[int]) -> list[list[int]]:
    """The rules that could stand in for one another, in groups of which not all are done."""
    groups: dict[Hashable, list[int]] = {}
    fresh = set()
    for index, clause in enumerate(program):
        rule = clause.rule
        if rule.keyword not in ("", WEAK) or len(rule.body) > LONGEST_BODY:
            continue
        if not vocabulary.parts or place_of(clause.origin) not in vocabulary.parts:
            key = rule.keyword, *(sorted(clause.defines) if len(clause.defines) > 1 else clause.defines)
            groups.setdefault(key, []).append(index)
            if id(rule) not in done:
                fresh.add(key)
    return [group for key, group in groups.items() if 1 < len(group) <= _MOST_ALIKE and key in fresh]
