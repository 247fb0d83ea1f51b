"""Finds course material that was pasted into the files of the answer."""

from collections.abc import Iterable

from kato_engine.model.rules import Aggregate, Kind, Part, Rule, Term
from kato_engine.model.submissions import Submission
from kato_engine.rewrites.memo import per_term
from kato_engine.rewrites.program import (
    Clause,
    Program,
    Signature,
    definitions_of,
    positive_uses,
    rested_on,
    users_of,
)
from kato_engine.rewrites.vocabulary import names_in_directives
from kato_engine.rewrites.walk import is_fact, literals_in

_FEWEST_RULES = 3  # of a program within a file; fewer may be a leftover of the answer


def decides(rule: Rule) -> bool:
    """Says whether a rule guesses, forbids or weighs."""
    return len(rule.head) != 1 or isinstance(rule.head[0], Aggregate)


def unrelated_part(answer: Program, strays: set[Signature]) -> Program:
    """Gives the clauses about the predicates that no rule links to the assignment, such as lecture code."""
    apart = [each for each in answer if not strays.isdisjoint(each.defines + each.uses)] if strays else []
    return _if_a_program(apart, answer)


def viewing_part(
    submission: Submission,
    answer: Program,
    strays: set[Signature],
    asked: set[Signature],
    given: set[Signature],
) -> Program:
    """Gives the clauses that only present the answer, or only build an instance of the `given` predicates.

    The answer rests on its guesses and constraints, and on the predicates that are `asked` for. Any other
    rule that presents nothing is the student's own leftover, and counts.
    """
    linked = [each for each in answer if strays.isdisjoint(each.defines + each.uses)] if strays else answer
    deciding = [each for each in linked if decides(each.rule) or _denies_itself(each)]
    needed = rested_on(linked, asked.union(*(each.defines + each.uses for each in deciding)), given)
    loose = [each for each in linked if needed.isdisjoint(each.defines) and not decides(each.rule)]
    if len(loose) < _FEWEST_RULES:
        return []
    answered = asked.union(*(each.defines for each in deciding))
    if ends := _presented(submission, loose, linked):
        ends &= _built_on(linked, answered)
    # An instance is built from nothing. What completes the input from other input is the student's work.
    if built := given.intersection(each for clause in loose for each in clause.defines):
        ends |= built - _built_on(linked, users_of(linked).keys() - definitions_of(linked).keys())
    serving = rested_on(loose, ends)
    return _if_a_program([each for each in loose if not serving.isdisjoint(each.defines)], linked)


def _presented(submission: Submission, loose: Program, program: Program) -> set[Signature]:
    """Gives the predicates that are shown by name, or that hold text or terms which no rule reads."""
    shown = names_in_directives((each for file in submission.files for each in file.directives), "#show")
    read = _labels([part for clause in program for part in clause.rule.body])
    return {
        signature
        for clause in loose
        for signature in clause.defines
        if signature[0] in shown or not read.issuperset(_labels(clause.rule.head))
    }


def _labels(parts: Iterable[Part]) -> set[str]:
    """Gives the strings and the names of functions in the arguments of these parts' literals."""
    labels: set[str] = set()
    for literal in literals_in(parts):
        labels.update(_labels_in(literal.atom))
    return labels


@per_term
def _labels_in(term: Term) -> tuple[str, ...]:
    labels: list[str] = []
    for each in term.arguments:
        if each.arguments:
            labels += (each.name, *_labels_in(each)) if each.is_symbol else _labels_in(each)
        elif each.kind is Kind.STRING:
            labels.append(each.name)
    return tuple(labels)


def _built_on(program: Program, starts: set[Signature]) -> set[Signature]:
    """Gives these predicates and all that are derived from them."""
    users, waiting, found = users_of(program), [*starts], {*starts}
    while waiting:
        for index in users.pop(waiting.pop(), ()):
            waiting += program[index].defines
            found.update(program[index].defines)
    return found


def _denies_itself(clause: Clause) -> bool:
    """Says whether a rule is a constraint in the form `bad :- clash, not bad`."""
    return any(
        clause.uses.count(each) > positive_uses(clause.rule).count(each)
        for each in clause.defines
        if each in clause.uses
    )


def _if_a_program(part: Program, whole: Program) -> Program:
    """Gives the part if both it and the rest have enough rules to be a program, and else nothing."""
    rules = sum(not is_fact(each.rule) for each in part)
    if rules < _FEWEST_RULES or sum(not is_fact(each.rule) for each in whole) - rules < _FEWEST_RULES:
        return []
    return part
