"""Home-made versions of library predicates become the library's, and maplist becomes plain recursion."""

from collections.abc import Hashable, Sequence, Set
from functools import cache
from itertools import permutations

from kato_engine.canonical import rule_key
from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.rules import ANONYMOUS, OMITTED, Kind, Literal, Rule, Term
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.program import (
    Clause,
    Program,
    Signature,
    changed,
    definitions_of,
    signature_of,
    wiring_of,
)
from kato_engine.rewrites.prolog.clauses import plain_clauses
from kato_engine.rewrites.walk import map_rule, variable, with_atom
from kato_engine.syntax import parse_rule
from kato_engine.syntax.prolog.goals import Construct, Goal, in_line, nested

# The usual ways to write each, with the arguments in the library's order.
_DEFINITIONS = (
    ("member", "p(X,[X|_]).", "p(X,[_|T]) :- p(X,T)."),
    ("append", "p([],L,L).", "p([H|T],L,[H|R]) :- p(T,L,R)."),
    ("last", "p([X],X).", "p([_|T],X) :- p(T,X)."),
    ("last", "p([X],X).", "p([_,Y|T],X) :- p([Y|T],X)."),
    ("length", "p([],0).", "p([_|T],N) :- p(T,M), N is M+1."),
    ("reverse", "p([],[]).", "p([H|T],R) :- p(T,S), append(S,[H],R)."),
    ("select", "p(X,[X|T],T).", "p(X,[H|T],[H|R]) :- p(X,T,R)."),
    ("same_length", "p([],[]).", "p([_|S],[_|T]) :- p(S,T)."),
    ("sum_list", "p([],0).", "p([H|T],S) :- p(T,R), S is R+H."),
    ("nextto", "p(X,Y,[X,Y|_]).", "p(X,Y,[_|T]) :- p(X,Y,T)."),
    ("prefix", "p([],_).", "p([H|S],[H|T]) :- p(S,T)."),
    *(
        (name, f"p({first},[X|_],X).", f"p(N,[_|T],X) :- {guard} M is N-1, p(M,T,X).")
        for name, first in (("nth0", 0), ("nth1", 1))
        for guard in ("", f"N > {first},")
    ),
)
_EMPTY = Term(Kind.LIST, "")


def with_library_predicates(program: Program, public: Set[Signature], notes: Notes) -> Program:
    """Calls the library in place of each private predicate that is written as one of its predicates is."""
    for signature, indices in definitions_of(program).items():
        own = [clause for clause in program if signature in clause.defines] if len(indices) == 2 else []
        if (
            not own
            or signature in public
            or signature[1] > 3
            or any({*each.uses} - {signature} for each in own)
        ):
            continue
        called = any(signature in each.uses and signature not in each.defines for each in program)
        if called and (found := _known_definitions().get(_key([each.rule for each in own]))):
            notes.rules(DisguiseKind.HOME_MADE, own, signature, (found[0], signature[1]))
            program = _calling([each for each in program if signature not in each.defines], signature, *found)
    return program


def _key(rules: Sequence[Rule]) -> Hashable:
    return frozenset(rule_key(rule, "pvco") for rule in rules)


@cache
def _known_definitions() -> dict[Hashable, tuple[str, tuple[int, ...]]]:
    """For each definition in each order of arguments: the library's name, and where its arguments stand."""
    known: dict[Hashable, tuple[str, tuple[int, ...]]] = {}
    for name, *texts in _DEFINITIONS:
        rules = [plain_clauses(parse_rule(text, "prolog")).rules[0] for text in texts]
        signature = wiring_of(rules[0])[0][0]
        for order in permutations(range(signature[1])):
            places = tuple(map(order.index, range(len(order))))
            known.setdefault(
                _key([_rewired(each, signature, Kind.SYMBOL, "p", order) for each in rules]), (name, places)
            )
    return known


def _calling(program: Program, signature: Signature, name: str, order: Sequence[int]) -> Program:
    return [
        changed(each, _rewired(each.rule, signature, Kind.BUILTIN, name, order))
        if signature in each.uses
        else each
        for each in program
    ]


def _rewired(rule: Rule, signature: Signature, kind: Kind, name: str, order: Sequence[int]) -> Rule:
    def rewired(literal: Literal) -> Literal:
        if signature_of(literal) != signature:
            return literal
        return with_atom(literal, Term(kind, name, tuple([literal.atom.arguments[at] for at in order])))

    return map_rule(rule, rewired)


def without_maplist(program: Program) -> Program:
    """Turns maplist(f(A), Xs) into a call of a new predicate that walks the list by recursion."""
    walkers: dict[Literal, Term] = {}
    added: Program = []

    def expanded(goals: Sequence[Goal], user: Clause) -> tuple[Goal, ...]:
        return tuple(
            [goal if isinstance(goal, Literal) else expanded_construct(goal, user) for goal in goals]
        )

    def expanded_construct(construct: Construct, user: Clause) -> Goal:
        frame, groups = construct
        step = groups[0][0] if groups[0] else None
        lists = frame.atom.arguments[1:]
        if frame.atom.name != "maplist" or not isinstance(step, Literal) or OMITTED in lists:
            return Construct(frame, tuple([expanded(group, user) for group in groups]))
        given = step.atom.arguments[: -len(lists)]
        key = Literal(step.atom.with_arguments((ANONYMOUS,) * len(given) + (OMITTED,) * len(lists)))
        if key not in walkers:
            walkers[key] = Term(Kind.SYMBOL, f"'maplist {step.atom.name}/{len(given)}'")
            rules = _walker(walkers[key].name, step, len(given), len(lists))
            added.extend(Clause(rule, user.origin, *wiring_of(rule), user.sources) for rule in rules)
        return Literal(walkers[key].with_arguments(given + lists), span=frame.span)

    result: Program = []
    for clause in program:
        if any(
            isinstance(each, Literal) and (each.atom.kind, each.atom.name) == (Kind.CONSTRUCT, "maplist")
            for each in clause.rule.body
        ):
            clause = changed(
                clause, clause.rule._replace(body=in_line(expanded(nested(clause.rule.body), clause)))
            )
        result += (clause, *added)
        added.clear()
    return result


def _walker(name: str, step: Literal, given: int, lists: int) -> list[Rule]:
    fixed, firsts, rests = (
        [variable(f"{letter}{at}") for at in range(count)]
        for letter, count in (("A", given), ("H", lists), ("T", lists))
    )
    cells = [Term(Kind.LIST, "|", pair) for pair in zip(firsts, rests, strict=True)]

    def call(*arguments: Term) -> Literal:
        return Literal(Term(Kind.SYMBOL, name, arguments), span=step.span)

    body = with_atom(step, step.atom.with_arguments((*fixed, *firsts))), call(*fixed, *rests)
    return [Rule((call(*[ANONYMOUS] * given, *[_EMPTY] * lists),)), Rule((call(*fixed, *cells),), body)]
