"""Writes a rule back as a Prolog clause that reads as the same rule."""

from collections.abc import Iterable

from kato_engine.model.rules import CUT, OMITTED, Kind, Literal, Rule, Term
from kato_engine.syntax.prolog.goals import NOT, TERMINALS, Construct, Goal, nested
from kato_engine.syntax.prolog.library import COMPARISONS, GOAL_ARGUMENTS, GRAMMAR_BODY
from kato_engine.syntax.prolog.operators import INFIX, STANDARD, roles_in

_AS_TYPED = {name: typed for typed, name in COMPARISONS.items()}


def render(rule: Rule) -> str:
    """A head that ends in the two arguments that Prolog adds makes a grammar rule."""
    head, *pushed_back = nested(rule.head)
    assert isinstance(head, Literal)
    if head.atom.arguments[-1:] == (OMITTED,):
        return f"{_goals((head, *pushed_back), GRAMMAR_BODY)} --> {_goals(nested(rule.body), GRAMMAR_BODY)}."
    return (
        f"{_operand(head.atom)} :- {_goals(nested(rule.body), 0)}."
        if rule.body
        else f"{_operand(head.atom)}."
    )


def _goals(goals: Iterable[Goal], added: int) -> str:
    texts = [_goal(goal, added) if isinstance(goal, Literal) else _construct(goal, added) for goal in goals]
    return ", ".join(texts) or ("[]" if added else "true")


def _goal(literal: Literal, added: int) -> str:
    kind, name, arguments = literal.atom.kind, literal.atom.name, literal.atom.arguments
    typed = tuple(argument for argument in arguments if argument != OMITTED)
    if literal.atom == CUT:
        return "!"
    if name == TERMINALS or (kind is Kind.BUILTIN and name == "call" and len(typed) == 1):
        text = _term(typed[0])
    else:
        text = _term(Term(kind, name, typed))
    if added == GRAMMAR_BODY and typed == arguments and name != TERMINALS:
        text = f"{{{text}}}"
    return "\\+ " * literal.nots + (f"({text})" if text in STANDARD.roles else text)


def _construct(construct: Construct, added: int) -> str:
    name, arguments = construct.frame.atom.name, construct.frame.atom.arguments
    if not arguments:
        groups = [_goals(group, added) for group in construct.groups]
        return f"\\+ ({groups[0]})" if name == NOT else f"({f' {name} '.join(groups)})"
    passed = GOAL_ARGUMENTS[name, len(arguments)]
    goals = {
        index: _goals(group, more) if len(group) == 1 else f"({_goals(group, more)})"
        for (index, more), group in zip(passed.items(), construct.groups, strict=True)
    }
    typed = [
        goals.get(at) or _term(term) for at, term in enumerate(arguments) if at in goals or term != OMITTED
    ]
    text = f"{name}({', '.join(typed)})"
    return f"{{{text}}}" if added == GRAMMAR_BODY and len(typed) == len(arguments) else text


def _term(term: Term) -> str:
    kind, name, arguments = term.kind, term.name, term.arguments
    if kind is Kind.COMPARISON:
        name = _AS_TYPED.get(name, name)
    if _is_infix(term):
        return f"{_operand(arguments[0])} {name} {_operand(arguments[1])}"
    texts = [_term(argument) for argument in arguments]
    if kind is Kind.LIST:
        return f"[{', '.join(texts[:-1])}|{texts[-1]}]" if name else f"[{', '.join(texts)}]"
    if kind is Kind.TUPLE:
        return f"({', '.join(map(_operand, arguments))})"
    if name == "{}" and len(arguments) == 1:
        return f"{{{texts[0]}}}"
    functor = f"'{name}'" if name in ("{}", "!") else name
    return f"{functor}({', '.join(texts)})" if texts else name


def _is_infix(term: Term) -> bool:
    """Whether a term is written with an operator. Those that bind more loosely than a comma are not."""
    role = roles_in(STANDARD.roles.get(term.name, "")).get(INFIX)
    return len(term.arguments) == 2 and (
        term.kind is Kind.COMPARISON or (role is not None and role[1] < 1000)
    )


def _operand(term: Term) -> str:
    is_operator = not term.arguments and term.name in STANDARD.roles
    return f"({_term(term)})" if is_operator or _is_infix(term) else _term(term)
