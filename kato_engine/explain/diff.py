"""What changed between two versions of a program, apart from order, layout, comments and names.

Similarity lets many rules pick the same partner. Here each rule has at most one, so that an added rule
cannot hide behind one that was there before.
"""

import re
from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from kato_engine.canonical import flatten, rule_key, shapes_of, typed_name
from kato_engine.explain.matches import describe_matches
from kato_engine.matching.encoding import Encoding
from kato_engine.matching.literal_table import LiteralTable
from kato_engine.matching.matcher import Matcher
from kato_engine.model.rules import CUT, Directive, Kind, Literal, Predicate, Rule, Span, Statement, Term
from kato_engine.model.submissions import Class, Submission
from kato_engine.rewrites.walk import map_rule
from kato_engine.scoring.analysis import Analysis

LEAST_SIMILARITY = 0.5  # two rules that share less, both ways, were removed and added, not changed
_LETTERS = "vco"
_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*"|[\w\']+|\S')
_WITHOUT_PREDICATES = ("#const", "#maxint", "#include", "#script", "#program", "#theory")

Item = TypeVar("Item")
Renaming = Mapping[Predicate, Predicate]
NamePairs = tuple[tuple[str, str], ...]


class Place(NamedTuple):
    """A statement in one version. Spans count in the text of the file at `path`."""

    path: str
    line: int
    span: Span
    part: str = ""  # the #program part that it stands in, other than base
    differing: tuple[Span, ...] = ()  # the literals that the other version of a changed rule lacks


class Change(NamedTuple):
    kind: str  # "rule", "directive" or "unparsed"
    a: Place | None
    b: Place | None
    variables: NamePairs = ()

    @property
    def what(self) -> str:
        return "added" if self.a is None else "removed" if self.b is None else "changed"


@dataclass(frozen=True)
class Difference:
    a: Submission
    b: Submission
    changes: tuple[Change, ...]  # removed, changed, added; each in the order of the text
    unchanged: int  # rules
    predicates: NamePairs  # ("flow/2", "rate/2")
    variables: NamePairs  # in the unchanged rules, each pair of names once


class _Rule(NamedTuple):
    statement: Statement
    part: str

    def place(self, differing: tuple[Span, ...] = ()) -> Place:
        return Place(self.statement.path, self.statement.line, self.statement.span, self.part, differing)


def diff(analysis: Analysis) -> Difference:
    """Lists the changes from the first to the second submission of a class of two."""
    a, b = analysis.class_.submissions
    renaming = _convincing(analysis.matcher("t4").align(0, 1).renaming, a, b)
    old, new = _rules(a, renaming), _rules(b, {})
    same, old, new = _pair_off(old, new, lambda rule: _identity(rule, ""))
    renamed, old, new = _pair_off(old, new, lambda rule: _identity(rule, _LETTERS))
    changes = [*_rule_changes(a, b, old, new), *_directive_changes(a, b, renaming), *_unparsed_changes(a, b)]
    return Difference(
        a,
        b,
        tuple(sorted(changes, key=lambda c: (c.a is None, c.b is not None, c.b or c.a))),
        len(same) + len(renamed),
        tuple(sorted((str(before), str(after)) for before, after in renaming.items())),
        _variable_renamings(renamed),
    )


def _convincing(renaming: Renaming, a: Submission, b: Submission) -> Renaming:
    """The search renames whatever raises similarity, so it may swap two names to tie up unrelated rules.

    A name that both versions use is taken as renamed only if that leaves more rules unchanged.
    """
    names_a, names_b = (
        {flat.predicate for s in side.own_statements for flat in flatten(s.rule)} for side in (a, b)
    )
    in_both = names_a & names_b
    new = {_identity(rule, _LETTERS) for rule in _rules(b, {})}

    def unchanged(trial: Renaming) -> int:
        return len(new.intersection(_identity(rule, _LETTERS) for rule in _rules(a, trial)))

    for chain in _chains(renaming):
        if chain & in_both:
            without = {before: after for before, after in renaming.items() if before not in chain}
            if unchanged(without) >= unchanged(renaming):
                renaming = without
    return renaming


def _chains(renaming: Renaming) -> list[set[Predicate]]:
    """With p→q and q→r, neither can be dropped alone."""
    chains: list[set[Predicate]] = []
    for link in map(set, sorted(renaming.items())):
        touching = [chain for chain in chains if chain & link]
        chains = [chain for chain in chains if not chain & link] + [link.union(*touching)]
    return chains


def _rules(submission: Submission, renaming: Renaming) -> list[_Rule]:
    """Without starter code and exact repeats."""
    taken = set(renaming.values())

    def renamed(literal: Literal) -> Literal:
        predicate = literal.predicate
        if predicate is None or (predicate not in renaming and predicate not in taken):
            return literal
        # One that has lost its name to another predicate must not be mistaken for that one.
        name = renaming[predicate].name if predicate in renaming else f"{predicate.name} before"
        return literal._replace(atom=Term(literal.atom.kind, name, literal.atom.arguments))

    rules: dict[Hashable, _Rule] = {}
    for file in submission.files:
        headers = [directive for directive in file.directives if directive.name == "#program"]
        starts = [header.span.start for header in headers]
        parts = ["", *("".join(_TOKEN.findall(header.text)[2:-1]) for header in headers)]
        for statement in file.statements:
            if not statement.starter:
                part = parts[bisect_right(starts, statement.span.start)]
                rule = statement._replace(rule=map_rule(statement.rule, renamed))
                entry = _Rule(rule, "" if part == "base" else part)
                rules.setdefault(_identity(entry, ""), entry)
    return list(rules.values())


def _identity(entry: _Rule, letters: str) -> Hashable:
    """Equal for rules that have not changed. No score sees Prolog's cut, but a reader of changes must."""
    rule = entry.statement.rule
    cuts = (index for index, part in enumerate(rule.body) if isinstance(part, Literal) and part.atom == CUT)
    return entry.part, rule_key(rule, letters), tuple(rule_key(_up_to(rule, cut), letters) for cut in cuts)


def _up_to(rule: Rule, cut: int) -> Rule:
    """The clause without the goals after a cut. Its nesting stays whole."""
    nesting = (Kind.CONSTRUCT, Kind.CONTROL)
    later = (part for part in rule.body[cut:] if isinstance(part, Literal) and part.atom.kind in nesting)
    return rule._replace(body=(*rule.body[:cut], *later))


def _pair_off(
    old: Sequence[Item], new: Sequence[Item], key: Callable[[Item], Hashable]
) -> tuple[list[tuple[Item, Item]], list[Item], list[Item]]:
    """Pairs with equal keys, and what is left of each side."""
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    for index, item in enumerate(new):
        waiting[key(item)].append(index)
    pairs, old_left, new_left = [], [], dict(enumerate(new))
    for item in old:
        if partners := waiting[key(item)]:
            pairs.append((item, new_left.pop(partners.popleft())))
        else:
            old_left.append(item)
    return pairs, old_left, list(new_left.values())


def _matcher_of(rules: Sequence[_Rule]) -> Matcher:
    """Each rule is a program of its own, so that any two can be compared."""
    table = LiteralTable([[(rule.statement,)] for rule in rules])
    return Matcher(Encoding(table, _LETTERS), False, np.arange(len(rules), dtype=np.int32))


def _variable_renamings(pairs: Sequence[tuple[_Rule, _Rule]]) -> NamePairs:
    if not pairs:
        return ()
    matcher = _matcher_of([rule for pair in pairs for rule in pair])
    matches = (match for i in range(len(pairs)) for match in matcher.align(2 * i, 2 * i + 1).matches)
    names = {(typed_name(old), typed_name(new)) for match in matches for old, new in match.variables}
    return tuple(sorted(pair for pair in names if pair[0] != pair[1]))


def _rule_changes(a: Submission, b: Submission, old: list[_Rule], new: list[_Rule]) -> Iterator[Change]:
    """The most alike are paired first."""
    rules = [*old, *new]
    unpaired = dict(enumerate(rules))
    if candidates := _with_a_literal_in_common(old, new):
        matcher = _matcher_of(rules)
        owners = Class("", (a,) * len(old) + (b,) * len(new))
        ab, ba, _ = matcher.score(*np.array(candidates, np.int32).T)
        for row in np.argsort(-(ab + ba), kind="stable").tolist():
            i, j = candidates[row]
            if i in unpaired and j in unpaired and max(ab[row], ba[row]) >= LEAST_SIMILARITY:
                match = describe_matches(owners, matcher, matcher.align(i, j), _LETTERS)[0]
                places = unpaired.pop(i).place(match.a.differing), unpaired.pop(j).place(match.b.differing)
                yield Change("rule", *places, match.variables)
    for index, rule in unpaired.items():
        yield Change("rule", rule.place(), None) if index < len(old) else Change("rule", None, rule.place())


def _with_a_literal_in_common(old: list[_Rule], new: list[_Rule]) -> list[tuple[int, int]]:
    """The new rules are numbered after the old."""

    def forms(rule: _Rule) -> set[Hashable]:
        return {(shape.form, shape.predicate) for shape in shapes_of(rule.statement.rule, _LETTERS)}

    holders: dict[Hashable, list[int]] = defaultdict(list)
    for j, rule in enumerate(new, len(old)):
        for form in forms(rule):
            holders[form].append(j)
    return sorted({(i, j) for i, rule in enumerate(old) for form in forms(rule) for j in holders[form]})


_Text = tuple[tuple[str, ...], Place]  # as tokens, so that layout does not count


def _directive_changes(a: Submission, b: Submission, renaming: Renaming) -> list[Change]:
    """They follow the renaming: a #show that kept the old name of a renamed predicate has changed."""

    def directives(submission: Submission, renaming: Renaming) -> list[_Text]:
        return [
            (_directive_tokens(directive, renaming), Place(file.path, directive.line, directive.span))
            for file in submission.files
            for directive in file.directives
            if not directive.starter
        ]

    def subject(text: _Text) -> Hashable:
        tokens = text[0]
        return {"#const": tokens[:3], "#maxint": tokens[:2]}.get("".join(tokens[:2]), tokens)

    _, old, new = _pair_off(directives(a, renaming), directives(b, {}), lambda text: text[0])
    changed, old, new = _pair_off(old, new, subject)
    return [Change("directive", x[1], y[1]) for x, y in changed] + _removed_and_added("directive", old, new)


def _directive_tokens(directive: Directive, renaming: Renaming) -> tuple[str, ...]:
    if directive.name == "#script":  # indentation has a meaning there
        return (directive.text.strip(),)
    tokens = _TOKEN.findall(directive.text)
    is_goal = directive.text.startswith((":-", "?-"))  # Prolog's, which names predicates in brackets too
    if directive.name in _WITHOUT_PREDICATES and not is_goal:
        return tuple(tokens)
    renamed, depth = [], 0
    for index, token in enumerate(tokens):
        depth += (token == "(") - (token == ")")
        predicate = Predicate(token, _arity(tokens[index + 1 :]) if is_goal or not depth else -1)
        renamed.append(renaming.get(predicate, predicate).name)
    return tuple(renamed)


def _arity(following: list[str]) -> int:
    """The arity of a name that is followed by "/2", by its arguments or by neither."""
    if len(following) > 1 and following[0] == "/" and following[1].isdecimal():
        return int(following[1][:9])
    if len(following) > 2 and following[0] == following[1] == "/" and following[2].isdecimal():
        return int(following[2][:9]) + 2  # a grammar rule's name//N
    if following[:1] != ["("]:
        return 0
    depth = commas = 0
    for token in following:
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if depth <= 0:
            return commas + 1
        commas += token == "," and depth == 1
    return 0


def _unparsed_changes(a: Submission, b: Submission) -> list[Change]:
    def unparsed(submission: Submission) -> list[_Text]:
        return [
            (tuple(_TOKEN.findall(file.text, *problem.span)), Place(file.path, problem.line, problem.span))
            for file in submission.files
            for problem in file.problems
        ]

    _, old, new = _pair_off(unparsed(a), unparsed(b), lambda text: text[0])
    return _removed_and_added("unparsed", old, new)


def _removed_and_added(kind: str, old: list[_Text], new: list[_Text]) -> list[Change]:
    return [Change(kind, place, None) for _, place in old] + [Change(kind, None, place) for _, place in new]
