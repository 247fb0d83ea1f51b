"""Reads from a workspace how the rules of the pair that it scored last match."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kato_engine.matching import arrays
from kato_engine.matching.arrays import HEAD, Ints
from kato_engine.matching.encoding import Encoding
from kato_engine.matching.workspace import Workspace
from kato_engine.model.rules import Predicate, Statement


class Side(NamedTuple):
    """One of two rules that match."""

    program: int
    statement: Statement
    similarity: float
    missing: tuple[int, ...]  # the positions of the flat literals that the other rule lacks
    predicates: tuple[Predicate, ...]  # of the shared literals
    holders: int
    best: bool  # the other rule is this one's best partner


@dataclass(frozen=True)
class RuleMatch:
    sides: tuple[Side, Side]
    variables: tuple[tuple[str, str], ...] = ()
    lower_bound: bool = False

    def turned(self) -> "RuleMatch":
        return RuleMatch(self.sides[::-1], tuple(pair[::-1] for pair in self.variables), self.lower_bound)


@dataclass(frozen=True)
class Alignment:
    ab: float
    ba: float
    renaming: dict[Predicate, Predicate]  # without those that keep their names
    matches: list[RuleMatch]
    lower_bound: bool

    def turned(self) -> "Alignment":
        renaming = {theirs: mine for mine, theirs in self.renaming.items()}
        return Alignment(self.ba, self.ab, renaming, [m.turned() for m in self.matches], self.lower_bound)


class AlignmentReader:
    def __init__(
        self, encoding: Encoding, workspace: Workspace, holders: Ints, left: int, right: int
    ) -> None:
        self._encoding, self._table, self._programs = encoding, encoding.table, encoding.programs
        self._workspace, self._holders = workspace, holders
        self._pair = left, right
        start = self._programs.rule_start
        self._rules = [*range(start[left], start[left + 1]), *range(start[right], start[right + 1])]
        self._partner = workspace.sweep.partner[: len(self._rules)].tolist()

    def read(self, ab: float, ba: float) -> Alignment:
        lower_bound = bool(self._workspace.search.counters[arrays.RAN_OUT])
        matches = [*self._rule_matches(), *self._fact_matches()]
        return Alignment(ab, ba, self._renaming(), matches, lower_bound)

    def _renaming(self) -> dict[Predicate, Predicate]:
        (left, right), predicates = self._pair, self._encoding.predicates
        start, names = self._programs.predicate_start, self._programs.predicate_name
        partners = self._workspace.search.renaming[: start[left + 1] - start[left]]
        mapped = np.flatnonzero(partners != arrays.UNMAPPED)
        pairs = zip(names[start[left] + mapped], names[start[right] + partners[mapped]], strict=True)
        return {predicates[old]: predicates[new] for old, new in pairs if old != new}

    def _rule_matches(self) -> Iterator[RuleMatch]:
        partner, search, programs = self._partner, self._workspace.search, self._programs
        names = self._encoding.variable_names
        for row, column in sorted({(min(pair), max(pair)) for pair in enumerate(partner) if pair[1] >= 0}):
            left, right = self._rules[row], self._rules[column]
            search.counters[arrays.RAN_OUT] = 0
            shared = self._workspace.match_two((left, right), self._pair)
            chosen = sorted(search.candidates[search.best[:shared]].tolist())
            variables = {}
            for i, _, right_order, *_ in chosen:
                left_order, length = programs.literals[i, :2].tolist()
                for k in range(length):
                    mine, theirs = programs.variables[left_order + k], programs.variables[right_order + k]
                    variables[names[mine]] = names[theirs]
            sides = (
                self._rule_side(left, [each[arrays.LEFT] for each in chosen], partner[row] == column),
                self._rule_side(right, [each[arrays.RIGHT] for each in chosen], partner[column] == row),
            )
            yield RuleMatch(sides, tuple(variables.items()), bool(search.counters[arrays.RAN_OUT]))

    def _rule_side(self, rule: int, shared: list[int], best: bool) -> Side:
        encoding, table = self._encoding, self._table
        number, literals = encoding.statement_of_rule[rule], encoding.literal[shared]
        own = table.literal[table.literal_start[number] : table.literal_start[number + 1]]
        found = set(encoding.identity[literals].tolist())
        return Side(
            program=int(table.program[rule]),
            statement=table.statements[number],
            similarity=len(shared) / int(encoding.rule_lengths[rule]),
            missing=tuple(k for k, each in enumerate(encoding.identity[own].tolist()) if each not in found),
            predicates=tuple(encoding.predicates[each] for each in encoding.predicate[literals].tolist()),
            holders=int(self._holders[rule]),
            best=best,
        )

    def _fact_matches(self) -> Iterator[RuleMatch]:
        """Matches each fact of a set with the same fact, or else with the shortest rule that derives it."""
        if not self._programs.fact_count[list(self._pair)].any():
            return
        partner_of = self._workspace.sweep.head_partner.tolist()
        facts = [self._facts_by_head(program) for program in self._pair]
        taken: set[int] = set()  # the lines that already have their fact
        for side, (own, others) in enumerate((facts, facts[::-1])):
            uses = self._uses_by_head(1 - side)
            for head, own_facts in own.items():
                partner = partner_of[head]
                if partner in others and side == 0:
                    yield from map(RuleMatch, zip(own_facts, others[partner], strict=True))
                for rank, (line, literal) in enumerate(uses.get(partner, ())):
                    best_for_fact = rank == 0 and partner not in others
                    best_for_rule = self._partner[line] < 0 and line not in taken
                    if best_for_fact or best_for_rule:
                        taken.add(line)
                        rule = self._rule_side(self._rules[line], [literal], best_for_rule)
                        match = RuleMatch((own_facts[0]._replace(best=best_for_fact), rule))
                        yield match.turned() if side else match

    def _facts_by_head(self, program: int) -> dict[int, list[Side]]:
        """Lists the facts that the other program matches. Partners list equal arguments in the same order."""
        heads = self._encoding.heads.of_facts(program)
        found = np.flatnonzero(self._workspace.sweep.head_partner[heads] >= 0)
        sets, rule_count = self._table.fact_sets, len(self._table.statements)
        key, position = (column[found].tolist() for column in sets.facts[program])
        facts: dict[int, list[Side]] = {}
        for head, own_key, place in zip(heads[found].tolist(), key, position, strict=True):
            predicates, holders = (sets.predicates[own_key >> 32],), int(self._holders[rule_count + head])
            side = Side(program, sets.programs[program][place], 1.0, (), predicates, holders, True)
            facts.setdefault(head, []).append(side)
        return facts

    def _uses_by_head(self, side: int) -> dict[int, list[tuple[int, int]]]:
        """Lists where one program's rules have each head, as line and literal, shortest rule first."""
        start, lefts = self._programs.literal_start, np.diff(self._programs.rule_start)[self._pair[0]]
        lines = range(lefts, len(self._rules)) if side else range(lefts)
        uses: dict[int, list[tuple[int, int]]] = {}
        for line in sorted(lines, key=lambda line: self._encoding.rule_lengths[self._rules[line]]):
            rule = self._rules[line]
            for literal in range(start[rule], start[rule + 1]):
                uses.setdefault(int(self._programs.literals[literal, HEAD]), []).append((line, literal))
        return uses
