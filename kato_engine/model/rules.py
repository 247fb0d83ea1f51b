"""Terms, literals and rules: the one shape that every dialect is read into.

Most are named tuples because a large class holds millions, and they serve as cache keys.
"""

from functools import lru_cache
from typing import ClassVar, NamedTuple


class Span(NamedTuple):
    """A stretch of text, as offsets in characters; `end` is exclusive."""

    start: int
    end: int


NO_SPAN = Span(0, 0)


class Kind(str):
    """What a term is. Each kind exists once, as its name in lower case.

    It is no Enum, since a scan looks kinds up millions of times, and Python 3.11 is slow at that for an Enum.
    """

    VARIABLE: ClassVar["Kind"]
    ANONYMOUS: ClassVar["Kind"]  # _
    SYMBOL: ClassVar["Kind"]  # a constant, a function term, or as a literal's atom a predicate
    NUMBER: ClassVar["Kind"]  # named by its decimal value. -1 is an OPERATION on 1; Prolog has -1 and 1.5
    STRING: ClassVar["Kind"]  # the name includes the quotes
    OPERATION: ClassVar["Kind"]  # + - * / \ ** .. & ? ^ with two arguments; - ~ and | (absolute) with one
    TUPLE: ClassVar["Kind"]
    LIST: ClassVar["Kind"]  # named "" for [a,b] and "|" where the last argument is the tail
    POOL: ClassVar["Kind"]  # alternatives; in p(a;b,c) it is p's only argument and holds two ARGUMENTS
    ARGUMENTS: ClassVar["Kind"]
    COMPARISON: ClassVar["Kind"]  # infix, named as typed; the chain 1 < X <= 5 is named "< <="
    PREFIX: ClassVar["Kind"]  # +(X,Y,Z) and <(X,Y)
    BUILTIN: ClassVar["Kind"]  # #int(X), #true, #maxint, @f(X), &member(X,L;), theory atoms, Prolog's library
    CONSTRUCT: ClassVar["Kind"]  # opens nested goals, such as a disjunction or findall/3; see Rule
    CONTROL: ClassVar["Kind"]  # CUT, NEXT_GROUP and END_CONSTRUCT, which no score counts

    @property
    def value(self) -> str:
        return str(self)

    def __reduce__(self) -> tuple[object, ...]:
        return getattr, (Kind, self.upper())


for _name in Kind.__annotations__:
    setattr(Kind, _name, Kind(_name.lower()))


class Term:
    """A term, or the atom of a literal. Parentheses that only group leave no trace.

    Equal terms are one object, which never changes and lasts as long as the process. So a term is compared
    by its address, and what a scan asks of it again and again is worked out when it is made.
    """

    __slots__ = (
        *("kind", "name", "arguments", "is_symbol", "is_variable", "variables", "size"),
        *("has_pool", "has_range", "has_alternatives", "has_operation"),
    )
    __match_args__ = ("kind", "name", "arguments")
    kind: Kind
    name: str
    arguments: tuple["Term", ...]
    is_symbol: bool
    is_variable: bool
    variables: tuple[str, ...]  # their names, with one entry for each occurrence
    size: int  # the number of terms in it, itself included
    has_pool: bool
    has_range: bool  # an interval or a pool
    has_alternatives: bool  # a range or `_`, so that it cannot be repeated or moved freely
    has_operation: bool

    def __new__(cls, kind: Kind, name: str, arguments: tuple["Term", ...] = ()) -> "Term":
        fields = kind, name, arguments
        if fields in _terms:
            return _terms[fields]
        term = object.__new__(cls)
        term.kind, term.name, term.arguments = fields
        term.is_symbol, term.is_variable = kind is _SYMBOL, kind is _VARIABLE
        pool, operation = kind is _POOL, kind is _OPERATION
        ranged, varied = pool or (operation and name == ".."), pool or name == ".." or kind is _ANONYMOUS
        variables, size = [name] if kind is _VARIABLE else [], 1
        for each in arguments:
            variables += each.variables
            size += each.size
            operation = operation or each.has_operation
            if each.has_alternatives:
                pool, ranged, varied = pool or each.has_pool, ranged or each.has_range, True
        term.variables, term.size, term.has_operation = tuple(variables), size, operation
        term.has_pool, term.has_range, term.has_alternatives = pool, ranged, varied
        return _terms.setdefault(fields, term)

    def with_arguments(self, arguments: tuple["Term", ...]) -> "Term":
        return Term(self.kind, self.name, arguments)

    def __lt__(self, other: "Term") -> bool:
        return (self.kind, self.name, self.arguments) < (other.kind, other.name, other.arguments)

    def __reduce__(self) -> tuple[object, ...]:
        return Term, (self.kind, self.name, self.arguments)

    def __repr__(self) -> str:
        return f"Term({self.kind!r}, {self.name!r}, {self.arguments!r})"


_SYMBOL, _VARIABLE, _ANONYMOUS = Kind.SYMBOL, Kind.VARIABLE, Kind.ANONYMOUS
_POOL, _OPERATION = Kind.POOL, Kind.OPERATION
_terms: dict[tuple[Kind, str, tuple[Term, ...]], Term] = {}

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


@lru_cache(maxsize=1 << 16)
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
