"""A call of a wrapper, or of another predicate without recursion, is replaced by that predicate's goals."""

from collections.abc import Sequence, Set

from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.rules import OMITTED, Kind, Literal, Rule, Term
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.program import (
    Clause,
    Program,
    Signature,
    definitions_of,
    joined,
    signature_of,
    users_of,
)
from kato_engine.rewrites.prolog.clauses import MOST_BRANCHES, is_stored, plain_clauses
from kato_engine.rewrites.prolog.unification import bound_term
from kato_engine.rewrites.unfolding import Slots, innermost_first
from kato_engine.rewrites.walk import (
    comparison,
    depth_of,
    fresh_variable,
    literals_in,
    names_of,
    terms_of,
    with_blanks_named,
)
from kato_engine.syntax.prolog.goals import NOT, OR, Construct, Goal, in_line, nested

_MOST_CLAUSES = 3  # of a helper
_LARGEST_HELPER = 150  # terms in its clauses
_DEEPEST_HELPER = 12
_LONGEST_RESULT = 60  # goals in a clause


class _Stays(Exception):
    """A call of the helper cannot be replaced."""


def unfold_helpers(program: Program, kept: Set[Signature], notes: Notes, every: bool) -> Program:
    """Replaces the calls of each helper that is not in `kept`, if that can be done for all of them.

    Without `every`, only for a predicate of one clause that has at most one goal or is called once.
    """
    definitions, users = definitions_of(program), users_of(program)

    def is_helper(signature: Signature) -> bool:
        first, *others = (program[index].rule for index in definitions[signature])
        if every:
            return len(others) < _MOST_CLAUSES and (not others or any(each.body for each in (first, *others)))
        once = sum(program[index].uses.count(signature) for index in users[signature]) == 1
        return not others and (once or len(first.body) <= 1)

    helpers = set(filter(is_helper, (definitions.keys() & users.keys()) - kept))
    slots: Slots = {index: [clause] for index, clause in enumerate(program)}
    for alike in innermost_first(program, helpers, definitions, users):
        for helper in alike:
            own = [clause for index in definitions[helper] for clause in slots[index]]
            try:
                slots |= {index: _without_helper(slots[index], helper, own) for index in users[helper]}
            except _Stays:
                continue
            slots |= {index: [] for index in definitions[helper]}
            _note(notes, helper, [program[index] for index in definitions[helper]])
    return [clause for slot in slots.values() for clause in slot]


def _note(notes: Notes, helper: Signature, clauses: Sequence[Clause]) -> None:
    first, *others = clauses
    if not others and len(first.rule.body) == len(first.uses) == 1 and not first.rule.body[0].nots:
        head, call = (each.atom.arguments for each in literals_in(first.rule.head + first.rule.body))
        if sorted(head) == sorted(call) and all(each.is_variable for each in head):
            notes.rules(DisguiseKind.ALIAS, clauses, helper, first.uses[0])
            return
    notes.rules(DisguiseKind.HELPER, clauses, helper)


def _without_helper(clauses: Program, helper: Signature, own: Program) -> Program:
    """Raises _Stays."""
    terms = [term for clause in own for term in terms_of(clause.rule)]
    if (
        not terms
        or sum(each.size for each in terms) > _LARGEST_HELPER
        or max(map(depth_of, terms)) > _DEEPEST_HELPER
    ):
        raise _Stays
    result: Program = []
    for clause in clauses:
        if helper not in clause.uses:
            result.append(clause)
            continue
        taken = set(names_of(clause.rule))
        body = in_line(_replaced(nested(clause.rule.body), helper, [each.rule for each in own], taken))
        if len(body) > max(_LONGEST_RESULT, len(clause.rule.body)):
            raise _Stays
        result += [joined(clause, rule, *own) for rule in plain_clauses(Rule(clause.rule.head, body)).rules]
    if len(result) > MOST_BRANCHES:
        raise _Stays
    return result


def _replaced(
    goals: Sequence[Goal], helper: Signature, rules: Sequence[Rule], taken: set[str]
) -> tuple[Goal, ...]:
    result: list[Goal] = []
    for goal in goals:
        if isinstance(goal, Construct):
            # setof/3 groups its answers by the free variables, of which a helper would bring more.
            closed = is_stored(goal) or goal.frame.atom.name in ("bagof", "setof", "aggregate")
            if closed and helper in map(signature_of, in_line([goal])):
                raise _Stays
            result.append(
                Construct(goal.frame, tuple([_replaced(each, helper, rules, taken) for each in goal.groups]))
            )
        elif signature_of(goal) != helper:
            result.append(goal)
        else:
            bodies = tuple([_body_for(goal, rule, taken) for rule in rules])
            inner = bodies[0] if len(bodies) == 1 else (Construct(_frame(OR, goal), bodies),)
            for _ in range(goal.nots):
                inner = (Construct(_frame(NOT, goal), (inner,)),)
            result += inner
    return tuple(result)


def _frame(name: str, call: Literal) -> Literal:
    return Literal(Term(Kind.CONSTRUCT, name), span=call.span)


def _body_for(call: Literal, rule: Rule, taken: set[str]) -> tuple[Goal, ...]:
    """The clause's body in the words of the call, after equations for what its head demands."""
    head, *pushed_back = literals_in(rule.head)
    binding: dict[str, Term] = {}
    equal = []
    for own, given in zip(head.atom.arguments, call.atom.arguments, strict=True):
        # What maplist and grammar rules add has no name to put in the body.
        if (own == OMITTED) != (given == OMITTED) or pushed_back:
            raise _Stays
        given = with_blanks_named(given, taken)
        if own.is_variable and own.name not in binding and given.size < 20:
            binding[own.name] = given
        elif own != OMITTED and own.kind is not Kind.ANONYMOUS:
            equal.append((own, given))
    for name in names_of(rule):
        if name not in binding:
            binding[name] = fresh_variable(name, taken)
    equations = [
        Literal(comparison(given, "=", bound_term(own, binding)), span=call.span) for own, given in equal
    ]
    goals = [
        Literal(bound_term(each.atom, binding), each.nots, False, call.span)
        for each in literals_in(rule.body)
    ]
    return nested([*equations, *goals])
