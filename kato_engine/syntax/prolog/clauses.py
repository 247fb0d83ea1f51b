"""Turns the term of a clause into a rule. The docstring of Rule describes the result."""

from kato_engine.model.rules import CUT, OMITTED, Kind, Literal, Rule, Span, Term
from kato_engine.syntax.problems import MOST_DEPTH, TOO_DEEP, Refused
from kato_engine.syntax.prolog import causes
from kato_engine.syntax.prolog.goals import END, IF_THEN, NEXT, NOT, OR, SOFT_IF_THEN, TERMINALS
from kato_engine.syntax.prolog.library import (
    ARITHMETIC_COMPARISONS,
    COMPARISONS,
    GOAL_ARGUMENTS,
    GRAMMAR_BODY,
    library_predicates,
)
from kato_engine.syntax.prolog.terms import BAR, BRACES, Node

Predicates = frozenset[tuple[str, int]]

_NECKS = (":-", "-->", "=>")
_CANNOT_BE_DEFINED = frozenset(((NOT, 1), *((name, 2) for name in (OR, BAR, IF_THEN, "=", "is", *_NECKS))))
_MOST_ATOM_DEPTH = MOST_DEPTH + 1  # its arguments are terms of the full depth
_VARIABLES = (Kind.VARIABLE, Kind.ANONYMOUS)


def rule_of(clause: Node, redefined: Predicates) -> Rule:
    """The rule for a clause, given the library predicates that the student defines. Raises Refused."""
    clause = _without_module(clause)
    neck = clause.term.name if len(clause.parts) == 2 and clause.term.is_symbol else ""
    if neck not in _NECKS:
        return Rule((_head(clause, 0),))
    (head, goals), added = clause.parts, GRAMMAR_BODY if neck == "-->" else 0
    body, pushed_back = _Body(redefined), _Body(redefined)
    if head.term.kind is Kind.TUPLE and neck != ":-":
        head, *others = head.parts
        for other in others:  # terminals to push back, or the guard of Head, Guard => Body
            (pushed_back if added else body).add(other, added, 0)
    if neck == "=>":
        body.literals.append(Literal(CUT))
    body.add(goals, added, 0)
    return Rule((_head(head, added), *pushed_back.literals), tuple(body.literals))


def _head(node: Node, added: int) -> Literal:
    node = _without_module(node)
    kind, name, arguments = node.term.kind, node.term.name, node.term.arguments
    if kind is Kind.TUPLE or (name == OR and arguments):
        raise Refused(causes.GOALS_WITHOUT_HEAD)
    if kind is Kind.LIST and arguments and not added:  # `[file].` without its :- is a fact to Prolog
        return _literal(Term(Kind.SYMBOL, "'[|]'", (node.term,)), node)
    if kind is not Kind.SYMBOL:
        raise Refused(f"a {'variable' if kind in _VARIABLES else kind} cannot be the head of a clause")
    if name == "'.'":
        raise Refused("a full stop needs a space or a line end after it")
    if name == "!" or (name, len(arguments)) in _CANNOT_BE_DEFINED:
        raise Refused(f"{name}/{len(arguments)} is part of Prolog, so it cannot be the head of a clause")
    atom = Term(kind, name, _padded(arguments, added)) if added else node.term
    return _literal(atom, node)


class _Body:
    """Collects goals in line. `added` is how many arguments Prolog adds to a goal, or GRAMMAR_BODY."""

    def __init__(self, redefined: Predicates) -> None:
        self._redefined = redefined
        self._library = library_predicates()
        self.literals: list[Literal] = []

    def add(self, node: Node, added: int, depth: int) -> None:
        if depth > MOST_DEPTH:
            raise Refused(TOO_DEEP)
        node = _without_module(node)
        kind, name, arguments = node.term.kind, node.term.name, node.term.arguments
        if kind is Kind.SYMBOL:
            if added > 0 or not self._add_control(node, added, depth + 1):
                self._add_call(node, name, _padded(arguments, added), depth + 1)
        elif kind is Kind.TUPLE and added <= 0:
            for part in node.parts:
                self.add(part, added, depth + 1)
        elif added == GRAMMAR_BODY and kind in (Kind.LIST, Kind.STRING):
            self.literals.append(_literal(Term(Kind.BUILTIN, TERMINALS, (node.term,)), node))
        else:
            self.literals.append(_literal(Term(Kind.BUILTIN, "call", _padded((node.term,), added)), node))

    def _add_control(self, node: Node, added: int, depth: int) -> bool:
        """Adds a cut, a disjunction, an if-then, a negation or a grammar rule's {}; False for other goals."""
        name, arity = node.term.name, len(node.parts)
        if name == "!" and not arity:
            self.literals.append(_literal(CUT, node))
        elif name in (OR, BAR) and arity == 2:
            branches = list(node.parts)
            while (
                branches[-1].term.name in (OR, BAR)
                and len(branches[-1].parts) == 2
                and _is_goal(branches[-1])
            ):
                branches[-1:] = branches[-1].parts
            self._add_construct(Term(Kind.CONSTRUCT, OR), node, [(each, added) for each in branches], depth)
        elif name in (IF_THEN, SOFT_IF_THEN) and arity == 2:
            self._add_construct(
                Term(Kind.CONSTRUCT, name), node, [(each, added) for each in node.parts], depth
            )
        elif arity == 1 and (
            name == NOT or (name == "not" and not added and (name, 1) not in self._redefined)
        ):
            self._add_negation(node, added, depth)
        elif name == BRACES and arity == 1 and added == GRAMMAR_BODY:
            self.add(node.parts[0], 0, depth)
        else:
            return False
        return True

    def _add_negation(self, node: Node, added: int, depth: int) -> None:
        first = len(self.literals)
        self._add_construct(Term(Kind.CONSTRUCT, NOT), node, [(node.parts[0], added)], depth)
        inner = self.literals[first + 1 : -1]
        if len(inner) == 1 and inner[0].atom != CUT:  # three negations mean what one does
            self.literals[first:] = [Literal(inner[0].atom, 1 + inner[0].nots % 2, False, _span(node))]

    def _add_call(self, node: Node, name: str, arguments: tuple[Term, ...], depth: int) -> None:
        predicate = name, len(arguments)
        if predicate not in self._library or predicate in self._redefined:
            self.literals.append(_literal(Term(Kind.SYMBOL, name, arguments), node))
        elif name in COMPARISONS and len(arguments) == 2:
            if name in ARITHMETIC_COMPARISONS and node.depth <= _MOST_ATOM_DEPTH:
                arguments = tuple(map(_as_arithmetic, arguments))
            self.literals.append(_literal(Term(Kind.COMPARISON, COMPARISONS[name], arguments), node))
        elif goals := _goals_passed(node, predicate):
            frame = tuple([OMITTED if index in goals else term for index, term in enumerate(arguments)])
            if any(part.depth > MOST_DEPTH for index, part in enumerate(node.parts) if index not in goals):
                raise Refused(TOO_DEEP)
            groups = [(node.parts[index], added) for index, added in goals.items()]
            self._add_construct(Term(Kind.CONSTRUCT, name, frame), node, groups, depth)
        else:
            self.literals.append(_literal(Term(Kind.BUILTIN, name, arguments), node))

    def _add_construct(self, frame: Term, node: Node, groups: list[tuple[Node, int]], depth: int) -> None:
        """The frame's span is its name alone, so that it does not cover the goals inside."""
        start, end = _span(node.name or node)
        opener = Literal(frame, 0, False, Span(start, min(end, start + len(frame.name))))
        for index, (goal, added) in enumerate(groups):
            self.literals.append(NEXT if index else opener)
            self.add(goal, added, depth)
        self.literals.append(END)


def _goals_passed(node: Node, predicate: tuple[str, int]) -> dict[int, int]:
    """The goal arguments of a library call, if all of them are typed out and one is more than a variable."""
    goals = GOAL_ARGUMENTS.get(predicate, {})
    typed = all(index < len(node.parts) for index in goals)
    return goals if typed and any(_is_goal(node.parts[index]) for index in goals) else {}


def _is_goal(node: Node) -> bool:
    return node.term.kind in (Kind.SYMBOL, Kind.TUPLE)


def _without_module(node: Node) -> Node:
    while node.term.name == ":" and len(node.parts) == 2 and _is_goal(node.parts[1]):
        node = node.parts[1]
    return node


def _padded(arguments: tuple[Term, ...], added: int) -> tuple[Term, ...]:
    return arguments + (OMITTED,) * (2 if added == GRAMMAR_BODY else added)


def _as_arithmetic(term: Term) -> Term:
    """Marks what is evaluated. Only there is A+B the same as B+A."""
    if term.is_symbol and term.arguments:
        return Term(Kind.OPERATION, term.name, tuple(map(_as_arithmetic, term.arguments)))
    return term


def _literal(atom: Term, node: Node) -> Literal:
    if node.depth > _MOST_ATOM_DEPTH:
        raise Refused(TOO_DEEP)
    return Literal(atom, 0, False, _span(node))


def _span(node: Node) -> Span:
    return Span(node.start, node.end)
