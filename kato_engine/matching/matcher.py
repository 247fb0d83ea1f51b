"""Scores pairs of programs under one technique, and says how their rules match."""

import threading
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kato_engine.matching import arrays
from kato_engine.matching.arrays import Floats, Ints, Longs
from kato_engine.matching.encoding import Encoding
from kato_engine.matching.workspace import Workspace
from kato_engine.model.rules import Predicate

# Steps of the search for a predicate renaming, for each unit of a pair's size.
EFFORT = 40


class PairScores(NamedTuple):
    ab: Floats
    ba: Floats
    holders: Floats  # of the rarest rule in common; 0 if there is none


@dataclass(frozen=True)
class RuleMatch:
    """Rules and literals are numbered as in Programs."""

    rules: tuple[int, int]
    literals: tuple[tuple[int, int], ...]
    variables: tuple[tuple[str, str], ...]
    best_for: tuple[bool, bool]
    lower_bound: bool

    def turned(self) -> "RuleMatch":
        return RuleMatch(
            self.rules[::-1],
            tuple(pair[::-1] for pair in self.literals),
            tuple(pair[::-1] for pair in self.variables),
            self.best_for[::-1],
            self.lower_bound,
        )


@dataclass(frozen=True)
class Alignment:
    ab: float
    ba: float
    renaming: dict[Predicate, Predicate]  # without those that keep their names
    matches: list[RuleMatch]
    lower_bound: bool


def rule_similarities(encoding: Encoding, left_rules: Ints, right_rules: Ints, naming: int) -> Floats:
    """σ in both directions, a row for each two rules."""
    shared = Workspace(encoding.programs).shared_literals(
        left_rules, right_rules, encoding.table.program, naming
    )
    lengths = np.diff(encoding.programs.literal_start)
    return np.column_stack((shared / lengths[left_rules], shared / lengths[right_rules]))


class Matcher:
    """May be used from several threads at once."""

    def __init__(
        self, encoding: Encoding, rename_predicates: bool, team_of: Ints, effort: int = EFFORT
    ) -> None:
        self.encoding = encoding
        self.programs = encoding.programs
        self._rename = rename_predicates
        self._effort = effort if rename_predicates else 0
        self._threads = threading.local()
        if rename_predicates:
            encoding.order_predicates_by_use()
        self.kind = self._sort_rules_into_kinds()
        held = np.unique(self.kind.astype(np.int64) << 32 | team_of[encoding.table.program])
        self.holders = np.bincount(held >> 32)[self.kind].astype(np.int32)

    @property
    def _workspace(self) -> Workspace:
        if not hasattr(self._threads, "workspace"):
            self._threads.workspace = Workspace(self.programs)
        workspace: Workspace = self._threads.workspace
        return workspace

    def score(self, a: Ints, b: Ints) -> PairScores:
        # Who is on the left may steer a bounded search, so content decides it, not the students' names.
        turned = self.encoding.content_hash[a] > self.encoding.content_hash[b]
        pairs = np.column_stack((np.where(turned, b, a), np.where(turned, a, b)))
        left, right, holders = self._workspace.score_pairs(pairs, self._effort, self.holders).T
        return PairScores(np.where(turned, right, left), np.where(turned, left, right), holders.copy())

    def rules_of_kind(self, kind: int) -> Ints:
        rules, kinds = self._by_kind
        return rules[kinds.searchsorted(kind) : kinds.searchsorted(kind, "right")]

    @cached_property
    def _by_kind(self) -> tuple[Ints, Longs]:
        rules = np.argsort(self.kind, kind="stable").astype(np.int32)
        return rules, self.kind[rules].astype(np.int64)

    @cached_property
    def rule_lengths(self) -> Ints:
        return np.diff(self.programs.literal_start)

    def _sort_rules_into_kinds(self) -> Ints:
        """The occurrence table: for each rule, the first rule of the class that is the same as it."""
        hashes = self.encoding.unnamed_hash if self._rename else self.encoding.named_hash
        naming = arrays.ANY_NAMES if self._rename else arrays.SAME_NAMES
        kind = np.arange(len(hashes), dtype=np.int32)
        unsorted = kind.copy()
        while len(unsorted):
            _, first, group = np.unique(hashes[unsorted], return_index=True, return_inverse=True)
            models = unsorted[first][group]
            rules, models = unsorted[models != unsorted], models[models != unsorted]
            shared = self._workspace.shared_literals(rules, models, self.encoding.table.program, naming)
            same = (shared == self.rule_lengths[rules]) & (shared == self.rule_lengths[models])
            kind[rules[same]] = models[same]
            unsorted = rules[~same]
        return kind

    def align(self, a: int, b: int) -> Alignment:
        """Runs the very search that `score` runs, so the table and an open pair agree."""
        scores = self.score(np.array([a], np.int32), np.array([b], np.int32))
        turned = bool(self.encoding.content_hash[a] > self.encoding.content_hash[b])
        left, right = (b, a) if turned else (a, b)
        lower_bound = bool(self._workspace.search.counters[arrays.RAN_OUT])
        renaming, matches = self._read_renaming(left, right), self._read_matches(left, right)
        if turned:
            renaming = {theirs: mine for mine, theirs in renaming.items()}
            matches = [match.turned() for match in matches]
        return Alignment(float(scores.ab[0]), float(scores.ba[0]), renaming, matches, lower_bound)

    def _read_renaming(self, left: int, right: int) -> dict[Predicate, Predicate]:
        start, names = self.programs.predicate_start, self.programs.predicate_name
        renaming = {}
        for mine, theirs in enumerate(
            self._workspace.search.renaming[: start[left + 1] - start[left]].tolist()
        ):
            if theirs != arrays.UNMAPPED:
                old, new = names[start[left] + mine], names[start[right] + theirs]
                if old != new:
                    renaming[self.encoding.predicates[old]] = self.encoding.predicates[new]
        return renaming

    def _read_matches(self, left: int, right: int) -> list[RuleMatch]:
        start = self.programs.rule_start.tolist()
        rules = [*range(start[left], start[left + 1]), *range(start[right], start[right + 1])]
        partner = self._workspace.sweep.partner[: len(rules)].tolist()
        partnered = {(min(one, other), max(one, other)) for one, other in enumerate(partner) if other >= 0}
        return [
            self._match(rules[row], rules[column], (partner[row] == column, partner[column] == row))
            for row, column in sorted(partnered)
        ]

    def _match(self, left: int, right: int, best_for: tuple[bool, bool]) -> RuleMatch:
        search, programs, names = self._workspace.search, self.programs, self.encoding.variable_names
        search.counters[arrays.RAN_OUT] = 0
        rules = np.array([left], np.int32), np.array([right], np.int32)
        (shared,) = self._workspace.shared_literals(*rules, self.encoding.table.program, arrays.GIVEN_NAMES)
        literals, variables = [], {}
        for i, j, right_order, *_ in sorted(search.candidates[search.best[:shared]].tolist()):
            literals.append((i, j))
            left_order, length = programs.literals[i, :2].tolist()
            for k in range(length):
                variables[names[programs.variables[left_order + k]]] = names[
                    programs.variables[right_order + k]
                ]
        ran_out = bool(search.counters[arrays.RAN_OUT])
        return RuleMatch((left, right), tuple(literals), tuple(variables.items()), best_for, ran_out)
