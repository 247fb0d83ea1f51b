"""Terms, of which each exists once."""

from typing import Any, ClassVar, Final

from kato_engine.model.kinds import Kind


class Term:
    """A term, or the atom of a literal. Parentheses that only group leave no trace.

    Equal terms are one object, which never changes and lasts as long as the process. So a term is compared
    by its address, and what a scan asks of it again and again is worked out when it is made. For the same
    reason a cache with a few entries for each term needs no bound, which makes it quicker.
    """

    __slots__ = (
        *("kind", "name", "arguments", "is_symbol", "is_variable", "variables", "size"),
        *("has_pool", "has_range", "has_alternatives", "has_operation"),
        *("signature", "claim", "leaves"),
    )
    __match_args__: ClassVar = ("kind", "name", "arguments")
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
    # What the rewrites ask most often of an atom. They keep it here, since a table would miss the cache.
    signature: Any
    claim: Any
    leaves: bytes | None

    def __new__(cls, kind: Kind, name: str, arguments: tuple["Term", ...] = ()) -> "Term":
        fields = kind, name, arguments
        if (known := _terms.get(fields)) is not None:
            return known
        term = object.__new__(cls)
        term.kind, term.name, term.arguments = fields
        term.is_symbol, term.is_variable = kind is Kind.SYMBOL, kind is Kind.VARIABLE
        pool, operation = kind is Kind.POOL, kind is Kind.OPERATION
        ranged, varied = pool or (operation and name == ".."), pool or name == ".." or kind is Kind.ANONYMOUS
        variables, size = [name] if kind is Kind.VARIABLE else [], 1
        for each in arguments:
            variables += each.variables
            size += each.size
            operation = operation or each.has_operation
            if each.has_alternatives:
                pool, ranged, varied = pool or each.has_pool, ranged or each.has_range, True
        term.variables, term.size, term.has_operation = tuple(variables), size, operation
        term.has_pool, term.has_range, term.has_alternatives = pool, ranged, varied
        term.signature = term.claim = term.leaves = None
        return _terms.setdefault(fields, term)

    def with_arguments(self, arguments: tuple["Term", ...]) -> "Term":
        return Term(self.kind, self.name, arguments)

    def __lt__(self, other: "Term") -> bool:
        return (self.kind, self.name, self.arguments) < (other.kind, other.name, other.arguments)

    def __reduce__(self) -> tuple[object, ...]:
        return Term, (self.kind, self.name, self.arguments)

    def __repr__(self) -> str:
        return f"Term({self.kind!r}, {self.name!r}, {self.arguments!r})"


_terms: Final[dict[object, Term]] = {}
