"""Names the ways in which two programs differ in form only.

Honest programs have helpers and dead rules too. So what r undid counts as a disguise only where the other
program lacks it, and where it stands between two rules that match once it is undone.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from kato_engine.base.wording import counted
from kato_engine.model.disguises import Disguise
from kato_engine.model.disguises import DisguiseKind as Kind
from kato_engine.model.report import LEAST_LINKED, Difference, FoundDisguise, Match
from kato_engine.model.rules import Predicate, Span
from kato_engine.model.submissions import Submission
from kato_engine.rewrites import Rewriting

_LONGEST_QUOTED = 40
_MOST_NAMED = 2  # of one kind; more are counted
# For each kind, the most telling first: the text for one place, and the summary of one and of several.
# {0} and {1} are its names and {typed} its text. Without a summary of one, the text for the place serves.
_WORDS = {
    Kind.ALIAS: ("{0} only stands for {1}", "", "predicates only stand for others"),
    Kind.REDUNDANT_LITERAL: (
        "{typed} changes nothing",
        "literal changes nothing",
        "literals change nothing",
    ),
    Kind.DEAD_RULE: ("this rule feeds nothing", "rule feeds nothing", "rules feed nothing"),
    Kind.IDLE_RULE: ("this rule can never apply", "rule can never apply", "rules can never apply"),
    Kind.UNGROUNDED_RULE: (
        "this rule is never grounded",
        "rule is never grounded",
        "rules are never grounded",
    ),
    Kind.REPEATED_RULE: ("this rule repeats another", "rule repeats another", "rules repeat others"),
    Kind.TRACE: ("{typed} only prints", "goal only prints", "goals only print"),
    Kind.TYPE_CHECK: ("{typed} only checks a type", "goal only checks a type", "goals only check types"),
    Kind.HELPER: ("{0} is an extra helper", "", "predicates are extra helpers"),
    Kind.SPLIT_RULE: (
        "this is a part of a rule that was split",
        "rule was split",
        "rules are parts of split rules",
    ),
    Kind.PACKED_ARGUMENTS: ("{0} packs its arguments into a term", "", "predicates pack their arguments"),
    Kind.HOME_MADE: ("{0} rebuilds the library's {1}", "", "predicates rebuild the library's"),
    Kind.PERMUTED_ARGUMENTS: (
        "{0} is {1} with its arguments in another order",
        "",
        "predicates have their arguments in another order",
    ),
    Kind.RENAMED_CONSTANT: ('the constant "{0}" stands for "{1}"', "", "constants are renamed"),
}
_OUTSIDE_THE_MATCHES = (
    Kind.ALIAS,
    Kind.HOME_MADE,
    Kind.DEAD_RULE,
    Kind.IDLE_RULE,
    Kind.UNGROUNDED_RULE,
    Kind.REPEATED_RULE,
)
_OF_BOTH = (Kind.PERMUTED_ARGUMENTS, Kind.RENAMED_CONSTANT)

Key = tuple[str, Span]  # of a typed statement


def between(
    rewriting: Rewriting,
    submissions: Sequence[Submission],
    pair: tuple[int, int],
    renaming: Mapping[Predicate, Predicate],
    typed: Sequence[Match],
    rewritten: Sequence[Match],
    deep: bool,
) -> tuple[FoundDisguise, ...]:
    """Finds the disguises of both sides, given the pair's matches without r, and with it and `renaming`."""
    found = []
    both = rewriting.disguises_between(*pair, renaming, deep)
    for side, undone in enumerate(both):
        echoed = _echoed(undone, both[1 - side], rewritten, side)
        origins = {_key(match, side) for match in rewritten if match.strength >= LEAST_LINKED}
        clauses = [
            c for c in rewriting.restructured(deep)[pair[side]] if (c.origin.path, c.origin.span) in origins
        ]
        matched = origins | {(source.path, source.span) for each in clauses for source in each.sources}
        largely_shared = 2 * len(origins) >= len({_key(match, side) for match in rewritten}) > 0
        in_both = _helpers_in_both(undone, rewriting.disguises(pair[1 - side], True), typed, side)
        found += [
            _named(submissions[pair[side]].id, each)
            for each in undone
            if (each.path, each.statement) in matched
            or (largely_shared and each.kind in _OUTSIDE_THE_MATCHES)
            if each.kind is not Kind.HELPER or each.names not in in_both
            if ((each.path, each.statement), each.kind) not in echoed
        ]
    return tuple(found)


def _echoed(
    own: Sequence[Disguise], others: Sequence[Disguise], matches: Sequence[Match], side: int
) -> set[tuple[Key, Kind]]:
    """Finds the rules whose partner has just as many places of a kind: they share it, and so hide nothing."""
    mine, theirs = (Counter(((d.path, d.statement), d.kind) for d in each) for each in (own, others))
    partners = [(_key(m, side), _key(m, 1 - side)) for m in matches if m.strength >= LEAST_LINKED]
    return {
        (key, kind)
        for key, partner in partners
        for kind in (
            Kind.REDUNDANT_LITERAL,
            Kind.PACKED_ARGUMENTS,
            Kind.SPLIT_RULE,
            Kind.TRACE,
            Kind.TYPE_CHECK,
        )
        if mine[key, kind] == theirs[partner, kind]
    }


def _helpers_in_both(
    own: Sequence[Disguise], others: Sequence[Disguise], typed: Sequence[Match], side: int
) -> set[tuple[str, ...]]:
    """Finds the helpers that the other side has too, if edited: by their name, or by a matching rule."""
    theirs = {(each.path, each.statement): each.names for each in others if each.kind is Kind.HELPER}
    linked = {_key(m, side) for m in typed if m.strength >= LEAST_LINKED and _key(m, 1 - side) in theirs}
    return {*theirs.values(), *(each.names for each in own if (each.path, each.statement) in linked)}


def _key(match: Match, side: int) -> Key:
    rule = match.b if side else match.a
    return rule.path, rule.span


def _named(id_: str, found: Disguise) -> FoundDisguise:
    typed = " ".join(found.text.split())
    # A comment inside it must not get past anonymous mode.
    typed = "this literal" if len(typed) > _LONGEST_QUOTED or "%" in typed or "/*" in typed else typed
    text = _WORDS[found.kind][0].format(*found.names, typed=typed)
    return FoundDisguise(found.kind.value, id_, found.path, found.line, found.span, text)


def summaries(disguises: Sequence[FoundDisguise]) -> Iterator[Difference]:
    """Sums up the disguises of each submission."""
    order = list(_WORDS)
    by_kind = sorted(disguises, key=lambda each: (each.kind in _OF_BOTH, order.index(Kind(each.kind))))
    for id_ in dict.fromkeys(each.submission for each in by_kind):
        for kind, group in groupby(
            (each for each in by_kind if each.submission == id_), lambda each: each.kind
        ):
            _, one, several = _WORDS[Kind(kind)]
            texts = [each.text for each in group]
            texts = texts if one else list(dict.fromkeys(texts))
            if one or len(texts) > _MOST_NAMED:
                texts = [counted(len(texts), one, several)]
            yield from (Difference(id_, text) for text in texts)
