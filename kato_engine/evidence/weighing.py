"""Evidence: how far a pair stands out from its class in what it shares. docs/evidence.md explains it."""

from collections.abc import Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.gc_pause import collector_paused
from kato_engine.base.hashes import Indices, hash_of
from kato_engine.evidence.constants import Constants
from kato_engine.evidence.neighbours import Neighbours
from kato_engine.evidence.overlap import Rarity, Scores, View, row_blocks
from kato_engine.evidence.remarks import Standing, Wording, standing_remarks
from kato_engine.evidence.rings import find_rings
from kato_engine.evidence.teams import parties
from kato_engine.evidence.traits import all_traits, prose_traits, rule_traits
from kato_engine.model.ranking import HISTOGRAM_BINS, Caveat, Ranking
from kato_engine.model.report import SharedComment
from kato_engine.model.rules import Statement
from kato_engine.model.submissions import Class
from kato_engine.rewrites import respell_class, rewrite_class

SMALLEST_CLASS = 10  # for rarity to mean something
AMPLE_CLASS = 20  # with fewer, the next closest are often far off by chance, so a lead counts for less
NEAR_COMPLETE = 0.9  # the cut in a smaller class
FEWEST_LITERALS = 12  # in the rules of the shorter program
FEWEST_FACTS = 5  # rare ones in common, for a pair to be said to share data
LOOK_ALIKE = 0.5  # the likeness from which a pair that does not stand out is called ordinary
_TIE_BREAK = 0.1  # pairs that do not stand out are ordered by this part of their likeness
_VARIABLES_IN_A_RULE = 3  # roughly; it turns a weight in variables into one in rules
_STEPS = 1_000_000  # evidence has six decimals


class _Block(NamedTuple):
    """Scores for some rows and columns of the table of pairs."""

    steps: NDArray[np.int32]
    caveat: NDArray[np.uint8]


class Evidence:
    @collector_paused()
    def __init__(
        self,
        class_: Class,
        teams: Sequence[Sequence[str]] = (),
        rewritten: Sequence[Sequence[Statement]] | None = None,
        constants: Constants | None = None,
    ) -> None:
        self._constants = constants = constants or Constants()
        submissions = class_.submissions
        self._archived = np.array([bool(each.archive) for each in submissions], np.bool_)
        self._party = party = parties([each.id for each in submissions], teams)
        self._wording = Wording(submissions)

        respelled = respell_class(class_)
        self.rewritten = rewritten = rewrite_class(class_, respelled) if rewritten is None else rewritten
        typed = all_traits([[clause.rule for clause in program] for program in respelled])
        undone = rule_traits([[statement.rule for statement in program] for program in rewritten])
        self._short = typed.literals < FEWEST_LITERALS
        self.class_size = len(set(party[typed.literals > 0].tolist()))
        self.small_class = self.class_size < SMALLEST_CLASS
        self.default_cut = NEAR_COMPLETE if self.small_class else constants.cut

        count = len(party)
        self._plain = View(typed.rules, count, None)
        if self.small_class:
            self._facts = View(typed.facts, count, None)
            self._rule_views = [self._plain, View(undone, count, None)]
            return
        # Until the rings are known, a trait that half of the class holds may still be a ring's own.
        rarity = Rarity(party, party, self.class_size, constants.unshared)
        self._groups = find_rings(
            [View(each, count, rarity) for each in (typed.rules, undone)], party, constants
        )
        independent = max(len(set(self._groups.of[typed.literals > 0].tolist())), SMALLEST_CLASS)
        rarity = rarity._replace(group=self._groups.of, common=constants.common * independent)
        self._facts, self._names = View(typed.facts, count, rarity), View(typed.names, count, rarity)
        self._structure_views = [View(each, count, rarity) for each in (typed.rules, undone, typed.variables)]
        self._rule_views = self._structure_views[:2]
        prose = View(prose_traits(submissions), count, rarity)
        self._wording_views = [view for view in (self._names, prose) if not view.is_empty]

    def rank(self, rows: int | None = None, cut: float | None = None) -> Ranking:
        """The `rows` pairs with most evidence, or all."""
        count = len(self._party)
        histogram = np.zeros(HISTOGRAM_BINS, np.int64)
        # A row is one integer, which sorts by evidence and then by a and b, and ends in the caveat.
        kept = [np.zeros(0, np.int64)]
        held = least = 0
        everyone = np.arange(count)
        for own in row_blocks(everyone[~self._archived], count):
            columns = slice(0 if self._archived.any() else own[0], count)
            block = self._block(own, columns)
            wanted = (own[:, None] < everyone[columns]) | self._archived[columns]
            bins = np.minimum(block.steps[wanted] // (_STEPS // HISTOGRAM_BINS), HISTOGRAM_BINS - 1)
            histogram += np.bincount(bins, minlength=HISTOGRAM_BINS)
            cells = np.nonzero(wanted & (block.steps >= least))
            a, b = np.sort([own[cells[0]], everyone[columns][cells[1]]], axis=0)
            shortfall = _STEPS - block.steps[cells].astype(np.int64)
            kept.append(((shortfall * count + a) * count + b) << 3 | block.caveat[cells])
            held += len(a)
            if rows and held > 2 * rows:
                kept, held = [np.partition(np.concatenate(kept), rows - 1)[:rows].copy()], rows
                least = _STEPS - int(kept[0][-1] >> 3) // count**2
        packed = np.sort(np.concatenate(kept))[:rows]
        place, b = np.divmod(packed >> 3, max(count, 1))
        shortfall, a = np.divmod(place, max(count, 1))
        return Ranking(
            a=a.astype(np.int32),
            b=b.astype(np.int32),
            evidence=(_STEPS - shortfall) / _STEPS,
            caveat=(packed & 7).astype(np.uint8),
            histogram=histogram,
            cut=self.default_cut if cut is None else cut,
        )

    def of_pair(self, a: int, b: int) -> tuple[float, Caveat]:
        block = self._block(*_cell(a, b))
        return int(block.steps.item()) / _STEPS, Caveat(block.caveat.item())

    def shared_comments(self, a: int, b: int) -> tuple[SharedComment, ...]:
        """Rarest first."""
        return self._wording.shared_comments(a, b)

    def remarks(self, a: int, b: int) -> tuple[str, ...]:
        """Sentences for the top of an open pair. They name no submission and quote no comment."""
        caveat = self.of_pair(a, b)[1]
        if self.small_class:
            return (*standing_remarks(caveat, None, self.class_size), *self._wording.slip_remarks(a, b))
        rows, columns = _cell(a, b)
        standings = []
        for view in self._structure_views:
            overlap = view.overlap(rows, columns)
            level = self._neighbours[view].level(rows, np.array([columns.start]), overlap.likeness[0]).item()
            lead = overlap.at_least(self._constants.errors).item() - level
            standings.append((lead, overlap.likeness.item(), level))
        ring = self._groups.of
        ring_size = (
            int(np.count_nonzero(ring == ring[a])) if ring[a] == ring[b] and caveat != Caveat.TEAM else 0
        )
        standing = Standing(*max(standings)[1:], ring_size)
        return (
            *standing_remarks(caveat, standing, self.class_size),
            *self._wording.name_remarks(a, b, lambda name: self._names.holders_of(hash_of(name)) == 2),
            *self._wording.slip_remarks(a, b),
        )

    @cached_property
    def _neighbours(self) -> dict[View, Neighbours]:
        views = self._structure_views + self._wording_views
        return {view: Neighbours(view, self._groups, self._constants.neighbours) for view in views}

    def _block(self, rows: Indices, columns: slice) -> _Block:
        if self.small_class:
            evidence = np.max([view.overlap(rows, columns).likeness for view in self._rule_views], axis=0)
            steps = _in_steps(evidence)
            caveat = (steps < round(NEAR_COMPLETE * _STEPS)) * np.uint8(Caveat.SMALL_CLASS)
        else:
            evidence, ordinary = self._standing_out(rows, columns)
            steps = _in_steps(evidence)
            caveat = ordinary * np.uint8(Caveat.TOO_ORDINARY)
        short = self._short[rows, None] | self._short[columns]
        caveat[short] = Caveat.TOO_SHORT
        if not self._facts.is_empty:
            data = self._facts.overlap(rows, columns).shared >= FEWEST_FACTS
            explained = short if self.small_class else short | (evidence < self.default_cut)
            caveat[data & explained] = Caveat.SHARED_DATA
        caveat[self._party[rows, None] == self._party[columns]] = Caveat.TEAM
        return _Block(steps, caveat)

    def _standing_out(self, rows: Indices, columns: slice) -> tuple[Scores, NDArray[np.bool_]]:
        """The evidence of each pair, and whether it is too ordinary."""
        constants = self._constants
        overlaps = {view: view.overlap(rows, columns) for view in self._structure_views + self._wording_views}

        def lead(view: View) -> Scores:
            return self._neighbours[view].lead(rows, columns, overlaps[view], constants.errors)

        typed, undone, variables = (overlaps[view] for view in self._structure_views)
        likeness = np.maximum(typed.likeness, undone.likeness)
        weight = np.maximum(np.maximum(typed.shared, undone.shared), variables.shared / _VARIABLES_IN_A_RULE)
        evidence = reduce(np.maximum, map(lead, self._structure_views)) * np.minimum(
            weight / constants.substance, 1
        )
        evidence *= min(self.class_size / AMPLE_CLASS, 1) ** 0.5
        if self._wording_views:
            # Wording counts only as far as the rules are alike: anyone may paste the assignment's text.
            wording = reduce(np.maximum, map(lead, self._wording_views))
            evidence += (1 - evidence) * constants.wording * wording * likeness
        plain = self._plain.overlap(rows, columns).likeness
        evidence = np.maximum(evidence, _TIE_BREAK * np.maximum(likeness, _TIE_BREAK * plain))
        return evidence, (np.maximum(likeness, plain) >= LOOK_ALIKE) & (evidence < constants.cut)


def _in_steps(evidence: Scores) -> NDArray[np.int32]:
    return np.asarray(np.rint(np.minimum(evidence, 1) * _STEPS), np.int32)


def _cell(a: int, b: int) -> tuple[Indices, slice]:
    return np.array([min(a, b)]), slice(max(a, b), max(a, b) + 1)
