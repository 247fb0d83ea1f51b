"""A record of what the steps undo in one submission. Noting is cheap; places are worked out on demand."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kato_engine.model.disguises import Disguise, DisguiseKind
from kato_engine.model.rules import NO_SPAN, Aggregate, Literal, Rule, Span, Statement
from kato_engine.model.submissions import Submission
from kato_engine.rewrites.program import Clause, Signature, wiring_of
from kato_engine.rewrites.walk import literals_in, parts_of


class _Note(NamedTuple):
    kind: DisguiseKind
    statement: Statement
    names: tuple[Signature, ...] | None  # None for the predicates that the statement defines


class Notes:
    def __init__(self, earlier: "Notes | None" = None) -> None:
        """`earlier` are the notes of the steps that came before."""
        self._earlier = earlier
        self._rules: list[_Note] = []
        self._shortened: list[tuple[DisguiseKind, Rule, Rule, Statement]] = []
        self.typed_as: dict[Signature, Signature] = {}  # for a predicate whose arguments were spread out
        self.orders: dict[Signature, list[int]] = {}  # for each new place of an argument, its earlier one
        self.constants: dict[str, str] = {}  # the name that each typed constant was given

    def rules(self, kind: DisguiseKind, clauses: Iterable[Clause], *names: Signature) -> None:
        names = tuple([self.typed_as.get(each, each) for each in names])
        self._rules += [_Note(kind, clause.origin, names or None) for clause in clauses]

    def literals(
        self,
        before: Rule,
        after: Rule,
        origin: Statement,
        kind: DisguiseKind = DisguiseKind.REDUNDANT_LITERAL,
    ) -> None:
        """Notes that a step took literals out of a rule."""
        self._shortened.append((kind, before, after, origin))

    def goals(self, removed: Iterable[tuple[DisguiseKind, Literal]], origin: Statement) -> None:
        """Notes that these goals were taken out of a Prolog clause."""
        self._shortened += [(kind, Rule((), (goal,)), Rule(), origin) for kind, goal in removed]

    def disguises(self, submission: Submission, rewritten: Iterable[Clause]) -> list[Disguise]:
        """What was noted, in the order of the text.

        One statement can become several rules, so a part of it counts as gone only if none of them has it.
        """
        texts = {file.path: file.text for file in submission.files}
        records = [self] if self._earlier is None else [self._earlier, self]
        left: dict[int, set[Span]] = {}
        for clause in rewritten:
            left.setdefault(id(clause.origin), set()).update(_spans(clause.rule))
            for source in clause.sources:
                left.setdefault(id(source), set())

        def placed(
            kind: DisguiseKind, statement: Statement, span: Span, names: Iterable[Signature]
        ) -> Disguise:
            text = texts[statement.path]
            line = statement.line + text.count("\n", statement.span.start, span.start)
            written = tuple(f"{name}/{arity}" for name, arity in names)
            return Disguise(
                kind, statement.path, line, span, text[span.start : span.end], written, statement.span
            )

        found = {
            placed(kind, statement, statement.span, names or dict.fromkeys(wiring_of(statement.rule)[0]))
            for record in records
            for kind, statement, names in record._rules
            if kind not in _REMOVALS or id(statement) not in left
        }
        for kind, before, after, statement in (each for record in records for each in record._shortened):
            if id(statement) not in left:
                continue
            gone = _spans(before) - _spans(after) - left[id(statement)] - {NO_SPAN}
            start = statement.span.start
            found |= {
                placed(kind, statement, Span(start + part.span.start, start + part.span.end), names)
                for part, names in _outermost(statement.rule, gone)
            }
        return sorted(found, key=lambda each: (each.path, each.span, each.kind, each.names))


_REMOVALS = frozenset(
    (DisguiseKind.DEAD_RULE, DisguiseKind.IDLE_RULE, DisguiseKind.UNGROUNDED_RULE, DisguiseKind.REPEATED_RULE)
)


def _spans(rule: Rule) -> set[Span]:
    parts = parts_of(rule)
    return {part.span for part in (*parts, *literals_in(parts))}


def _outermost(typed: Rule, spans: set[Span]) -> Iterator[tuple[Literal | Aggregate, list[Signature]]]:
    """The typed parts at these spans, with their predicates. A whole aggregate stands for its literals."""
    for part in parts_of(typed):
        whole = part.span in spans and (
            isinstance(part, Literal) or all(each.span in spans for each in literals_in([part]))
        )
        for each in [part] if whole else [inner for inner in literals_in([part]) if inner.span in spans]:
            yield each, list(dict.fromkeys(wiring_of(Rule((), (each,)))[1]))
