"""Reads the text of one clause as a term, from the innermost brackets outwards."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

from kato_engine.model.rules import Kind, Term
from kato_engine.syntax.problems import MISSING_STOP, TOO_DEEP, Refused, check_length
from kato_engine.syntax.prolog import causes, constants
from kato_engine.syntax.prolog.grammar import TERM, Failure, plan_for
from kato_engine.syntax.prolog.lexical import NUMBER, QUOTED_ATOM, STRING, SYMBOL_CHARACTER, WORD
from kato_engine.syntax.prolog.operators import INFIX, Operators, roles_in

COMMA, BAR, BRACES = "','", "'|'", "{}"
# A name takes the bracket that touches it: f(a) is a compound term, and f (a) is not.
TOKEN = re.compile(
    rf"((?:{WORD}|{QUOTED_ATOM})\(?|[],)[]|-?(?:{NUMBER})|(?:{SYMBOL_CHARACTER}++|;)\(?|{STRING}|\S)"
)

_OPERAND, _NEGATIVE, _NAME, _FUNCTOR, _SEPARATOR, _OPENER, _CLOSER = range(7)
_ENTRIES = {"(": "group", "[": "list", "{": "braces"}
_CLOSERS = {"group": ")", "arguments": ")", "list": "]", "braces": "}", "clause": ""}
_MINUS, _DICT = Term(Kind.SYMBOL, "-"), Term(Kind.SYMBOL, "dict")
_DICT_ROLES = "yfx 100"
# A chain of branches is this deep as a term, though it is flat as a rule.
_MOST_DEPTH = 2000
# Skips the Python-level __new__ of a named tuple, which would double the cost of reading.
_new: Callable[..., Any] = tuple.__new__


class Node(NamedTuple):
    """A term and where it was typed. (a, b, c) is one TUPLE, and [a|[b]] is [a, b]."""

    term: Term
    start: int
    end: int
    parts: Sequence["Node"] = ()  # one for each argument of the term
    depth: int = 0
    name: "Node | None" = None  # the token that is its functor or operator


def read_term(text: str, operators: Operators) -> Node:
    """Reads a clause with its full stop, whose comments are blanked. Raises Refused."""
    check_length(text)
    pieces = TOKEN.split(text.removesuffix("."))
    offsets = list(accumulate(map(len, pieces)))
    roles = operators.roles
    # For the bracket that is open: its grammar rule, its first token, and the tokens in it so far.
    entry, opener = "clause", Node(_MINUS, 0, 0)
    skeleton: list[str] = []
    nodes: list[Node] = []
    outer: list[tuple[str, Node, list[str], list[Node]]] = []
    for token, start, end in zip(pieces[1::2], offsets[::2], offsets[1::2], strict=False):
        sort, term = _token(token)
        if sort == _NEGATIVE and skeleton and skeleton[-1] == TERM:  # N-1
            skeleton.append(roles.get("-", TERM))
            nodes.append(Node(_MINUS, start, start + 1))
            term, start = _token(token[1:])[1], start + 1
        node = _new(Node, (term, start, end, (), 0, None))
        if sort <= _NAME:
            skeleton.append(roles.get(token, TERM))
            nodes.append(node)
        elif sort == _SEPARATOR:
            skeleton.append(token)
            nodes.append(node)
        elif sort == _CLOSER:
            if token != _CLOSERS[entry]:
                raise Refused(causes.wrong_closer(token, _CLOSERS[entry]))
            node = _bracket(text, entry, opener, skeleton, nodes, end)
            entry, opener, skeleton, nodes = outer.pop()
            skeleton.append(TERM)
            nodes.append(node)
        else:
            inner = _ENTRIES.get(token, "arguments")
            if skeleton and skeleton[-1] == TERM:
                if sort == _FUNCTOR and INFIX in roles_in(roles.get(token[:-1], "")):  # A*(B+C)
                    skeleton.append(roles[token[:-1]])
                    nodes.append(Node(term, start, end - 1))
                    inner, node = "group", Node(term, end - 1, end)
                elif token == "{" and nodes[-1].end == start:  # SWI-Prolog's Tag{key: Value}
                    skeleton.append(_DICT_ROLES)
                    nodes.append(Node(_DICT, start, start))
            outer.append((entry, opener, skeleton, nodes))
            entry, opener, skeleton, nodes = inner, node, [], []
    if outer:
        raise Refused(causes.wrong_closer("", _CLOSERS[entry]))
    clause = _results(text, entry, skeleton, nodes)[0][0]
    if not text.endswith("."):
        raise Refused(MISSING_STOP)
    return clause


@lru_cache(maxsize=1 << 16)
def _token(token: str) -> tuple[int, Term]:
    """What sort of token this is, and the term or name that it stands for."""
    first = token[0]
    if token in ("(", "[", "{", ")", "]", "}", ",", "|"):
        return _OPENER if token in "([{" else _CLOSER if token in ")]}" else _SEPARATOR, constants.atom_term(
            token
        )
    if re.match(r"-?[0-9]", token):
        return _NEGATIVE if first == "-" else _OPERAND, constants.number_term(token)
    name = token.removesuffix("(")
    if first in "'\"`" and len(name) > 1:
        term = constants.quoted_term(name)
    elif re.match(WORD, name):
        term = constants.word_term(name)
    elif re.match(rf"{SYMBOL_CHARACTER}|[!;]", name):
        term = constants.atom_term(name)
    else:
        raise Refused(causes.stray_character(first))
    if name == token:
        return _NAME if term.is_symbol else _OPERAND, term
    if not term.is_symbol:
        raise Refused(causes.variable_as_name(name))
    return _FUNCTOR, term


def _bracket(text: str, entry: str, opener: Node, skeleton: list[str], nodes: list[Node], end: int) -> Node:
    """The term that a bracket makes of its tokens."""
    parts, has_tail = _results(text, entry, skeleton, nodes)
    if entry == "group":
        return Node(parts[0].term, opener.start, end, *parts[0][3:])
    if entry == "arguments":
        return _compound(Kind.SYMBOL, opener.term.name, parts, opener.start, end, opener)
    if entry == "braces":
        return _compound(Kind.SYMBOL, BRACES, parts, opener.start, end, opener)
    name = "|" if has_tail else ""
    if has_tail and parts[-1].term.kind is Kind.LIST:
        name, parts = parts[-1].term.name, [*parts[:-1], *parts[-1].parts]
    return _compound(Kind.LIST, name, parts, opener.start, end, opener)


def _results(text: str, entry: str, skeleton: list[str], nodes: list[Node]) -> tuple[list[Node], bool]:
    """The terms between the commas of a bracket, and whether the last is the tail of a list."""
    plan = plan_for(entry, tuple(skeleton))
    if isinstance(plan, Failure):
        raise Refused(
            causes.misplaced([text[node.start : node.end] for node in nodes], skeleton, plan, entry)
        )
    if plan.plain:
        return nodes[::2], plan.has_tail
    results: list[Node] = []
    for index, count in plan.steps:
        node = nodes[index]
        if count:
            parts = results[-count:]
            del results[-count:]
            start, end = min(node.start, parts[0].start), max(node.end, parts[-1].end)
            node = _compound(Kind.SYMBOL, node.term.name, parts, start, end, node)
        results.append(node)
    return results, plan.has_tail


def _compound(kind: Kind, name: str, parts: list[Node], start: int, end: int, token: Node) -> Node:
    if name == COMMA and (len(parts) == 2 or token.start > start):  # but not ','(a, b, c)
        kind, name = Kind.TUPLE, ""
        if parts[-1].term.kind is Kind.TUPLE:
            parts = [*parts[:-1], *parts[-1].parts]
    depth = 1 + max([part[4] for part in parts]) if parts else 0
    if depth > _MOST_DEPTH:
        raise Refused(TOO_DEEP)
    term = Term(kind, name, tuple([part[0] for part in parts]))
    node: Node = _new(Node, (term, start, end, parts, depth, token))
    return node
