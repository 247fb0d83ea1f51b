"""Terms, literals and rules: the one shape that every dialect is read into.

Most are named tuples because a large class holds millions, and they serve as cache keys.
"""

from functools import cache
from typing import NamedTuple

from kato_engine.model.kinds import Kind as Kind
from kato_engine.model.terms import Term as Term


class Span(NamedTuple):
    """A stretch of text, as offsets in characters; `end` is exclusive."""

    start: int
    end: int


NO_SPAN = Span(0, 0)


ANONYMOUS = Term(Kind.ANONYMOUS, "_")
CUT = Term(Kind.CONTROL, "!")
NEXT_GROUP = Term(Kind.CONTROL, "next group")
END_CONSTRUCT = Term(Kind.CONTROL, "end")

IDENTICAL = "==="  # Prolog's ==, which unlike ASP's is no synonym of =
_PROLOG_EQUALITIES = (
    IDENTICAL,
    *[r"\=", r"\==", r"=:=", r"=\=", r"=@=", r"\=@=", r"#=", r"#\=", r"#=#", r"#\=#"],
)
_ORDERS = {
    "<": ">",
    "<=": ">=",
    "@<": "@>",
    "@=<": "@>=",
    "#<": "#>",
    "#=<": "#>=",
    "#<#": "#>#",
    "#=<#": "#>=#",
}
COMMUTATIVE = frozenset(("=", "==", "!=", "<>", "+", "*", *_PROLOG_EQUALITIES))
# What a comparison is called with its operands swapped.
MIRRORED = {"=": "=", "!=": "!=", **_ORDERS, **{greater: less for less, greater in _ORDERS.items()}}


class Predicate(NamedTuple):
    name: str
    arity: int

    def __str__(self) -> str:
        return f"{self.name}/{self.arity}"


class Literal(NamedTuple):
    """An atom with its negations.

    Spans inside a rule count from the start of its statement, so equal texts can share one Rule.
    """

    atom: Term
    nots: int = 0  # default negations in front: 0, 1 or 2
    strong: bool = False  # -p or ~p
    span: Span = NO_SPAN

    @property
    def predicate(self) -> Predicate | None:
        """The predicate that the literal is about, or None for a built-in."""
        return predicate_of(self.atom)


@cache
def predicate_of(atom: Term) -> Predicate | None:
    """Gives an atom's predicate, or None for a built-in."""
    kind, name, arguments = atom.kind, atom.name, atom.arguments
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
    """A rule of any dialect. A plain rule has no keyword. #minimize is a plain rule with that head.

    A weak constraint's `terms` are weight, level, tuple..., with OMITTED for a part that was not typed.
    A K statement has its keyword ("caused", also where it is left out, "executable", "inertial", "goal",
    "fluent", "action", "noConcurrency", ...) and its section. Its `if` or `requires` part is the body,
    its `after` or `where` part is `after`, and its cost or plan length is in `terms`.

    A Prolog clause is a plain rule whose body has every goal as a literal, in typed order. Nested goals stand
    in line, so whatever walks a body sees them: a CONSTRUCT, its groups of goals with NEXT_GROUP between
    them, and END_CONSTRUCT. `(a, b ; c)` is the six literals `;`, a, b, NEXT_GROUP, c and END_CONSTRUCT.
    OMITTED stands for an argument that Prolog adds, as in maplist(p, L) or a grammar rule, and in a
    CONSTRUCT for an argument that is a goal.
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
    name: str  # "#show", "#const", ":- dynamic", ...; "#include" for any that names a file
    text: str  # the whole statement, comments blanked
    span: Span
    line: int
    starter: bool = False


class Comment(NamedTuple):
    text: str  # without its marks, such as % or /* */
    span: Span  # with them
    line: int
    starter: bool = False


class Problem(NamedTuple):
    """A statement that could not be parsed."""

    path: str
    line: int
    message: str
    span: Span = NO_SPAN
