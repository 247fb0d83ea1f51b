"""What a directive declares, as far as that bears on reading. No directive is run."""

from collections.abc import Iterator
from typing import NamedTuple

from kato_engine.model.rules import Kind, Term
from kato_engine.syntax.prolog.constants import characters_of
from kato_engine.syntax.prolog.operators import PLACES, Operator, of_library

BEGIN_TESTS, END_TESTS = ":- begin_tests", ":- end_tests"
_LOADERS = ("consult", "ensure_loaded", "include", "load_files", "reconsult", "use_module", "reexport")
_DECLARERS = ("dynamic", "multifile", "thread_local")
_HIGHEST_PRIORITY = 1200


class Declaration(NamedTuple):
    name: str  # for Directive.name
    operators: tuple[Operator, ...]
    predicates: frozenset[tuple[str, int]]  # the student's own, though they may have no clause


def is_directive(term: Term) -> bool:
    return term.is_symbol and term.name in (":-", "?-") and len(term.arguments) == 1


def declaration_of(directive: Term) -> Declaration:
    goals = _members(directive.arguments[0], Kind.TUPLE)
    return Declaration(
        "#include" if any(map(_names_file, goals)) else f"{directive.name} {goals[0].name}",
        tuple(operator for goal in goals for operator in _operators(goal)),
        frozenset(each for goal in goals if goal.name in _DECLARERS for each in _indicated(goal)),
    )


def _members(term: Term, kind: Kind) -> tuple[Term, ...]:
    return term.arguments if term.kind is kind else (term,)


def _names_file(goal: Term) -> bool:
    """Whether the goal names a file of the student's. A module is named after its file."""
    if goal.kind is Kind.LIST:
        return True
    if goal.name not in (*_LOADERS, "module") or not goal.arguments:
        return False
    return any(file.name != "library" for file in _members(goal.arguments[0], Kind.LIST))


def _operators(goal: Term) -> Iterator[Operator]:
    match goal:
        case Term(_, "op", (Term(Kind.NUMBER, digits), Term(Kind.SYMBOL, type_), names)):
            if digits.isdigit() and len(digits) < 5 and int(digits) <= _HIGHEST_PRIORITY and type_ in PLACES:
                for name in _members(names, Kind.LIST):
                    atom = name.arguments[1] if name.name == ":" and len(name.arguments) == 2 else name
                    if atom.is_symbol:
                        yield Operator(int(digits), type_, characters_of(atom.name))
        case Term(_, "module", (_, Term(Kind.LIST, _, exports))):
            yield from (operator for each in exports if each.name == "op" for operator in _operators(each))
        case Term(_, loader, (Term(_, "library", (library,)), *_)) if loader in _LOADERS:
            yield from of_library(library.name)


def _indicated(goal: Term) -> Iterator[tuple[str, int]]:
    """Each name/arity and name//arity in a declaration."""
    waiting = [goal]
    while waiting:
        match waiting.pop():
            case Term(_, "/" | "//" as slash, (name, Term(Kind.NUMBER, arity))) if arity.isdigit():
                yield name.name, int(arity[:9]) + 2 * (slash == "//")
            case term:
                waiting += term.arguments
