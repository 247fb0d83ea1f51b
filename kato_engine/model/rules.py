"""Terms, literals and rules: the one shape that every dialect is read into.

These are named tuples because a large class holds millions, and they serve as cache keys.
"""

from enum import StrEnum
from typing import NamedTuple


class Span(NamedTuple):
    """Offsets in characters; `end` is exclusive."""

    start: int
    end: int


NO_SPAN = Span(0, 0)


class Kind(StrEnum):
    VARIABLE = "variable"
    ANONYMOUS = "anonymous"  # _
    SYMBOL = "symbol"  # a constant, a function term, or as a literal's atom a predicate
    NUMBER = "number"  # the name is the decimal value; -1 is an OPERATION on 1
    STRING = "string"  # the name includes the quotes
    OPERATION = "operation"  # + - * / \ ** .. & ? ^ with two arguments; - ~ and | (absolute) with one
    TUPLE = "tuple"
    LIST = "list"  # named "" for [a,b] and "|" where the last argument is the tail
    POOL = "pool"  # alternatives; in p(a;b,c) it is p's only argument and holds two ARGUMENTS
    ARGUMENTS = "arguments"
    COMPARISON = "comparison"  # infix, named as typed; the chain 1 < X <= 5 is named "< <="
    PREFIX = "prefix"  # +(X,Y,Z) and <(X,Y)
    BUILTIN = "builtin"  # #int(X), #true, #maxint, @f(X), &member(X,L;), theory atoms


class Term(NamedTuple):
    """Parentheses that only group leave no trace."""

    kind: Kind
    name: str
    arguments: tuple["Term", ...] = ()


ANONYMOUS = Term(Kind.ANONYMOUS, "_")
COMMUTATIVE = frozenset(("=", "==", "!=", "<>", "+", "*"))
MIRRORED = {"<": ">", ">": "<", "<=": ">=", ">=": "<=", "=": "=", "!=": "!="}  # with the operands swapped


class Predicate(NamedTuple):
    name: str
    arity: int

    def __str__(self) -> str:
        return f"{self.name}/{self.arity}"


class Literal(NamedTuple):
    """Spans inside a rule count from the start of its statement, so equal texts can share one Rule."""

    atom: Term
    nots: int = 0  # default negations in front: 0, 1 or 2
    strong: bool = False  # -p or ~p
    span: Span = NO_SPAN

    @property
    def predicate(self) -> Predicate | None:
        """None for a built-in."""
        kind, name, arguments = self.atom
        if kind is not Kind.SYMBOL:
            return None
        if len(arguments) == 1 and arguments[0].kind is Kind.POOL:
            first = arguments[0].arguments[0]
            if first.kind is Kind.ARGUMENTS:
                return Predicate(name, len(first.arguments))
        return Predicate(name, len(arguments))


class Element(NamedTuple):
    """`terms : literal : condition`. A choice has no terms; a body aggregate has no literal."""

    terms: tuple[Term, ...]
    literal: Literal | None
    condition: tuple[Literal, ...]


class Guard(NamedTuple):
    operator: str  # as typed; "" for a bare bound
    term: Term


CHOICE = "{}"
CONDITIONAL = ":"


class Aggregate(NamedTuple):
    """An aggregate, a choice, or a conditional literal (one element, no guards).

    An element of #minimize or #maximize has the terms weight, level, tuple...; see Rule for the level.
    """

    function: str  # CHOICE, CONDITIONAL, "#count", "#sum", "#minimize", ...
    elements: tuple[Element, ...]
    left: Guard | None = None
    right: Guard | None = None
    nots: int = 0
    span: Span = NO_SPAN


Part = Literal | Aggregate

OMITTED = Term(Kind.BUILTIN, "#omitted")
WEAK = ":~"  # :~ body. [weight@level, tuple]
WEAK_DLV = ":~dlv"  # :~ body. [weight:level]
QUERY = "?"


class Rule(NamedTuple):
    """A plain rule has no keyword. #minimize is a plain rule whose head is that Aggregate.

    A weak constraint's `terms` are weight, level, tuple..., with OMITTED for a part that was not typed.
    A K statement has its keyword ("caused", also where it is left out, "executable", "inertial", "goal",
    "fluent", "action", "noConcurrency", ...) and its section. Its `if` or `requires` part is the body,
    its `after` or `where` part is `after`, and its cost or plan length is in `terms`.
    """

    head: tuple[Part, ...] = ()
    body: tuple[Part, ...] = ()
    keyword: str = ""
    terms: tuple[Term, ...] = ()
    after: tuple[Part, ...] = ()
    section: str = ""  # "initially" for a K rule in that section, else ""


class Statement(NamedTuple):
    """A rule and where it was typed. Spans count in SourceFile.text; lines start at 1."""

    rule: Rule
    path: str
    span: Span
    line: int
    starter: bool = False


class Directive(NamedTuple):
    name: str  # "#show", "#const", ...
    text: str  # the whole statement, comments blanked
    span: Span
    line: int
    starter: bool = False


class Comment(NamedTuple):
    text: str  # without its % or %* *% marks
    span: Span  # with them
    line: int
    starter: bool = False


class Problem(NamedTuple):
    """A statement that could not be parsed."""

    path: str
    line: int
    message: str
    span: Span = NO_SPAN
