"""Scores pairs of programs under one technique, and says how their rules match."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import sorted_once
from kato_engine.matching import arrays
from kato_engine.matching.alignment import Alignment, AlignmentReader
from kato_engine.matching.arrays import Floats, Ints
from kato_engine.matching.encoding import Encoding
from kato_engine.matching.workspace import Workspace
from kato_engine.model.rules import Statement

# Steps of the search for a predicate renaming, for each unit of a pair's size.
EFFORT = 40


class PairScores(NamedTuple):
    ab: Floats
    ba: Floats
    holders: Floats  # of the rarest rule in common; 0 if there is none


class RuleMatcher:
    """Matches single rules of some programs, on one thread."""

    def __init__(
        self, encoding: Encoding, programs: Iterable[int], workspace: Workspace | None = None
    ) -> None:
        self._encoding, self._workspace = encoding, workspace or Workspace(encoding.programs)
        statements, start = encoding.table.statements, encoding.programs.rule_start
        self._rule_of = {
            id(statements[encoding.statement_of_rule[rule]]): rule
            for program in programs
            for rule in range(start[program], start[program + 1])
        }

    def holds(self, statement: Statement) -> bool:
        """Says whether it is a rule of the programs. A repeat is not, and neither is a fact in a set."""
        return id(statement) in self._rule_of

    def similarities(self, pairs: Sequence[tuple[Statement, Statement]], naming: int) -> Floats:
        """Returns σ in both directions, in a row for each two rules."""
        rules = np.array([[self._rule_of[id(each)] for each in pair] for pair in pairs], np.int32)
        shared = self._workspace.shared_literals(
            rules[:, 0], rules[:, 1], self._encoding.table.program, naming
        )
        return np.asarray(shared[:, None] / self._encoding.rule_lengths[rules])


class Matcher:
    """Matches the programs of one class. It may be used from several threads at once.

    Rules that are the same are of one *kind*. `kind` and `holders` have an entry for each rule, and then for
    each head (see kernels/facts.py).
    """

    def __init__(
        self, encoding: Encoding, rename_predicates: bool, team_of: Ints, effort: int = EFFORT
    ) -> None:
        self.encoding = encoding
        self.programs = encoding.programs
        self.rule_count = len(encoding.table.statements) + int(self.programs.fact_count.sum())
        self._rename = rename_predicates
        self._effort = effort if rename_predicates else 0
        self._threads = threading.local()
        if rename_predicates:
            encoding.order_predicates_by_use()
        self.kind, is_rule = self._with_kinds_of_facts(self._sort_rules_into_kinds())
        program = np.concatenate((encoding.table.program, encoding.heads.program))
        self._held = sorted_once((self.kind.astype(np.int64) << 32 | program)[is_rule])
        team = team_of[self._held & 0xFFFFFFFF]  # negative for a program that does not count as a holder
        teams = sorted_once((self._held >> 32 << 32 | team)[team >= 0])
        holders = np.bincount(teams >> 32, minlength=len(self.kind))
        self.holders = (holders[self.kind] * is_rule).astype(np.int32)

    def score(self, a: Ints, b: Ints) -> PairScores:
        turned = self._is_turned(a, b)
        pairs = np.column_stack((np.where(turned, b, a), np.where(turned, a, b)))
        order = np.lexsort(pairs.T)  # pairs with the same right program share its index and the cache
        scores = np.empty((len(pairs), 3))
        scores[order] = self._workspace.score_pairs(pairs[order], self._effort, self.holders)
        left, right, holders = scores.T
        return PairScores(np.where(turned, right, left), np.where(turned, left, right), holders.copy())

    def align(self, a: int, b: int) -> Alignment:
        """Says how two programs match. It runs the search of `score`, so the table and an open pair agree."""
        turned = self._is_turned(np.array([a]), np.array([b]))[0]
        left, right = (b, a) if turned else (a, b)
        ab, ba, _ = self._workspace.score_pairs(np.array([[left, right]]), self._effort, self.holders)[
            0
        ].tolist()
        alignment = AlignmentReader(self.encoding, self._workspace, self.holders, left, right).read(ab, ba)
        return alignment.turned() if turned else alignment

    def for_rules_of(self, *programs: int) -> RuleMatcher:
        return RuleMatcher(self.encoding, programs, self._workspace)

    def kinds_in(self, program: int) -> Iterator[tuple[Statement, int]]:
        """Yields each of a program's rules with its kind."""
        encoding, table = self.encoding, self.encoding.table
        for rule in range(*self.programs.rule_start[program : program + 2].tolist()):
            yield table.statements[encoding.statement_of_rule[rule]], int(self.kind[rule])
        facts = map(table.fact_sets.programs[program].__getitem__, table.fact_sets.facts[program].position)
        kinds = self.kind[len(table.statements) + encoding.heads.of_facts(program)]
        yield from zip(facts, kinds.tolist(), strict=True)

    def programs_holding(self, kind: int) -> list[int]:
        start, end = self._held.searchsorted((kind << 32, (kind + 1) << 32)).tolist()
        programs: list[int] = (self._held[start:end] & 0xFFFFFFFF).tolist()
        return programs

    @property
    def _workspace(self) -> Workspace:
        if not hasattr(self._threads, "workspace"):
            self._threads.workspace = Workspace(self.programs, self._rename)
        workspace: Workspace = self._threads.workspace
        return workspace

    def _is_turned(self, a: Ints, b: Ints) -> NDArray[np.bool_]:
        """Says where b goes on the left. That may steer a bounded search, so content decides, not names."""
        return self.encoding.content_hash[a] > self.encoding.content_hash[b]

    def _sort_rules_into_kinds(self) -> Ints:
        """Returns for each rule the first rule of the class that is the same as it."""
        hashes = self.encoding.unnamed_hash if self._rename else self.encoding.named_hash
        naming, lengths = arrays.ANY_NAMES if self._rename else arrays.SAME_NAMES, self.encoding.rule_lengths
        kind = np.arange(len(hashes), dtype=np.int32)
        unsorted = kind.copy()
        while len(unsorted):
            _, first, group = np.unique(hashes[unsorted], return_index=True, return_inverse=True)
            models = unsorted[first][group]
            rules, models = unsorted[models != unsorted], models[models != unsorted]
            shared = self._workspace.shared_literals(rules, models, self.encoding.table.program, naming)
            same = (shared == lengths[rules]) & (shared == lengths[models])
            kind[rules[same]] = models[same]
            unsorted = rules[~same]
        return kind

    def _with_kinds_of_facts(self, kind: Ints) -> tuple[Ints, NDArray[np.bool_]]:
        """Adds the kinds of the heads, and says which entries are whole rules.

        A fact has its head's kind also in a program with too few facts for a set.
        """
        heads, rule_count = self.encoding.heads, len(kind)
        same = heads.batch if self._rename else heads.batch << 32 | heads.predicate
        head_kind = rule_count + np.unique(same, return_inverse=True)[1]
        head_of_rule = self.programs.literals[self.programs.literal_start[:-1], arrays.HEAD]
        facts = np.flatnonzero((self.encoding.rule_lengths == 1) & (head_of_rule >= 0))
        kind[facts] = head_kind[head_of_rule[facts]]
        is_rule = np.concatenate((np.ones(rule_count, bool), heads.facts > 0))
        is_rule[rule_count + head_of_rule[facts]] = True
        return np.concatenate((kind, head_kind)).astype(np.int32), is_rule
