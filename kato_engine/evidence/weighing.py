"""Evidence: how far a pair stands out from its class in what it shares. docs/evidence.md explains it."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.gc_pause import collector_paused
from kato_engine.base.hashes import Indices, sorted_once
from kato_engine.evidence.constants import Constants, Look
from kato_engine.evidence.formula import standing_out
from kato_engine.evidence.identical import identical_groups
from kato_engine.evidence.neighbours import Groups, Neighbours
from kato_engine.evidence.ordering import STEPS, Block, ordered
from kato_engine.evidence.overlap import Rarity, View, Weights
from kato_engine.evidence.prose import CommentCounts
from kato_engine.evidence.rings import find_rings
from kato_engine.evidence.same_files import LoneFile, lone_files, same_files
from kato_engine.evidence.second_sources import SecondSource, second_sources
from kato_engine.evidence.subprograms import Subprograms
from kato_engine.evidence.teams import merged, parties
from kato_engine.evidence.traits import ClassTraits, Describer
from kato_engine.evidence.twins import twins_in
from kato_engine.model.grounds import Grounds
from kato_engine.model.owners import same_student_pairs
from kato_engine.model.ranking import Caveat, Ranking
from kato_engine.model.report import SharedComment
from kato_engine.model.submissions import Class
from kato_engine.rewrites import Rewriting

FEWEST_LITERALS = 12  # in the rules of the shorter program
_UNDOUBTED_SIZE = 20  # of a class; the doubt about what is rare falls to nothing until then
_FEWEST_FACTS = 5  # rare ones in common, for a pair to be said to share data
_FEWEST_SIDE_RULES = 2
_LOOK_ALIKE = 0.5  # the share of equal rules from which a pair that does not stand out is called ordinary
_LITTLE = 0.25  # of the lighter one's weight; a pair that shares more has not "only" data in common
_TIE_BREAK = 0.05  # pairs that do not stand out are ordered by this part of their nearness
_NEAR = 0.3  # the weight below which a pair is not near, even if nobody else is nearer


class _Shared(NamedTuple):
    """For a block of pairs in one view."""

    shared: Weights
    lighter: Weights
    level: Weights  # what the two share with their next closest


class Measures(NamedTuple):
    """For a block of pairs."""

    overlap: Weights  # the weight of the traits of rules that both have, as a share of the lighter one's
    nearness: Weights  # that weight, against what each shares with its next closest; a half if equal
    plain: Weights  # the share of their rules that are the same, rare or not
    by_look: Weights  # the evidence from the rules, one block for each look
    by_rules: Weights  # the best of these, a second source, a file and a subprogram, before certainty
    lead: Weights  # with wording


class Evidence:
    """The evidence of every pair of one class."""

    @collector_paused()
    def __init__(
        self,
        class_: Class,
        teams: Sequence[Sequence[str]] = (),
        rewriting: Rewriting | None = None,
        constants: Constants | None = None,
    ) -> None:
        self.constants = constants = constants or Constants()
        self.submissions = submissions = class_.submissions
        self.rewriting = rewriting or Rewriting(class_)
        self.describer = Describer(class_, self.rewriting, constants)
        self._comments = CommentCounts(submissions)
        traits = self.describer.describe_all()
        self._same_files = same_files(self.describer, self.rewriting.respelled)
        self._weigh(traits, teams)

    def reweighed(
        self, traits: ClassTraits, teams: Sequence[Sequence[str]], as_one: Sequence[int] = ()
    ) -> "Evidence":
        """Weighs the same class by other traits, or with the submissions `as_one` counted as one holder."""
        other = Evidence.__new__(Evidence)
        vars(other).update(vars(self))
        for cached in ("neighbours", "second_sources", "lone_files", "subprograms"):
            vars(other).pop(cached, None)
        other._weigh(traits, teams, as_one)
        return other

    def _weigh(self, traits: ClassTraits, teams: Sequence[Sequence[str]], as_one: Sequence[int] = ()) -> None:
        submissions, constants = self.submissions, self.constants
        count = len(submissions)
        self._archived = np.array([bool(each.archive) for each in submissions], np.bool_)
        self._unread = np.array([bool(each.not_checked) for each in submissions], np.bool_)
        self._literals = np.maximum(traits.literals, 1).astype(np.float32)
        self._short = traits.literals < FEWEST_LITERALS
        self._team = parties([each.id for each in submissions], teams)
        self._same_student = np.array(same_student_pairs(submissions), np.intp).reshape(-1, 2)
        self.party = merged(self._team, self._same_student.tolist())
        identical = identical_groups(
            submissions, self.describer.material.set_aside, traits.verbatim, traits.literals
        )
        self.identical = merged(np.arange(count), identical)

        def size(group: Indices) -> int:
            return len(sorted_once(group[traits.literals > 0]))

        self.class_size = size(self.party)
        self.certainty = min(max(self.class_size - 1, 0) / constants.ample, 1) ** constants.growth
        known = Groups(merged(self.party, [*identical, as_one]))
        self.rules = View(traits.looks[0], Rarity(known.of, size(known.of)))
        self.groups = find_rings(self.rules, known, constants)
        rarity = Rarity(self.groups.of, size(self.groups.of))
        # Between groups, and within one. Two crowds are only two programs to judge their likeness by.
        sizes = np.array([rarity.size, self.class_size])
        self._doubts = constants.doubt * np.square(np.maximum(1 - sizes / _UNDOUBTED_SIZE, 0))
        if self.groups.count < known.count:
            self.rules = View(traits.looks[0], rarity)
        self.looks = [self.rules, *(View(each, rarity) for each in traits.looks[1:])]
        self.wording = View(traits.wording, rarity)
        self._rare = traits.rare
        self._plain = View(traits.shapes)
        self._data, self._side_rules = View(traits.data, rarity), View(traits.side_rules, rarity)
        self._neighbour_count = min(max(rarity.size - 2, 1), constants.neighbours)

    def rank(self, rows: int | None = None, cut: float | None = None) -> Ranking:
        """Lists the `rows` pairs with most evidence, or all."""
        return ordered(self._block, self._archived, rows, self.constants.cut if cut is None else cut)

    def of_pair(self, a: int, b: int) -> tuple[float, Caveat]:
        block = self._block(*cell(a, b))
        return int(block.steps.item()) / STEPS, Caveat(block.caveat.item())

    def reach_the_cut(self, rows: Indices) -> NDArray[np.bool_]:
        """Says for each of these submissions, in ascending order, with whom it reaches the default cut."""
        return self._block(rows, slice(None)).steps >= round(self.constants.cut * STEPS)

    def grounds(self, a: int, b: int) -> Grounds:
        """Says what the evidence of one pair rests on."""
        from kato_engine.evidence.apportioning import grounds_of

        return grounds_of(self, a, b)

    def shared_comments(self, a: int, b: int) -> tuple[SharedComment, ...]:
        """Lists the comments that the two have word for word, rarest first."""
        return self._comments.shared(a, b)

    @cached_property
    def neighbours(self) -> dict[View, Neighbours]:
        views = *self.looks, self.wording
        return {view: Neighbours(view, self.groups, self._neighbour_count) for view in views}

    @cached_property
    def second_sources(self) -> dict[tuple[int, int], SecondSource]:
        return second_sources(
            self.rules, self.neighbours[self.rules], self.groups, self.constants, self._doubts[0]
        )

    @cached_property
    def lone_files(self) -> dict[tuple[int, int], LoneFile]:
        return lone_files(self._same_files, self.rules, self.wording, self.groups, self.constants)

    @cached_property
    def subprograms(self) -> Subprograms:
        twins = twins_in(self._rare, self.rules, self.groups, self.constants)
        return Subprograms(
            twins, self.rewriting.unpadded, self.groups, self.constants, self._doubts[0], self._further_lead
        )

    def measures(self, rows: Indices, columns: slice) -> Measures:
        """Works out the formula for a block of pairs."""
        constants = self.constants
        blocks = [self._shared(view, rows, columns) for view in self.looks]
        by_look = np.stack(
            [
                self._look(*each, rows, columns)
                for each in zip(constants.looks, self.looks, blocks, strict=True)
            ]
        )
        shared, lighter, level = blocks[0]
        overlap, nearness = shared / lighter, np.asarray(shared / (shared + level + _NEAR), np.float32)
        by_rules = by_look.max(axis=0)
        pairs = np.array([*self.second_sources], np.intp).reshape(-1, 2)
        cells, which = self._cells(pairs, rows, columns)
        second = np.array([each.by_rules for each in self.second_sources.values()], np.float32)
        by_rules[cells] = np.maximum(by_rules[cells], second[which])
        cells, which = self._cells(self.subprograms.pairs, rows, columns)
        by_rules[cells] = np.maximum(by_rules[cells], self.subprograms.by_rules[which])
        plain = self._plain.shared(rows, columns) / self._plain.mean(rows, columns)

        words = self.wording.shared(rows, columns)
        lead = np.maximum(words - self.neighbours[self.wording].level(rows, columns, words), 0)
        # Wording counts only as far as the rules are alike: anyone may paste the assignment's text.
        alike = np.maximum(overlap, plain) ** constants.alike
        by_wording = alike * lead / (words + constants.wording_chance)
        if self.lone_files:
            cells, which = self._cells(np.array([*self.lone_files], np.intp), rows, columns)
            lone = np.array(
                [(each.by_rules, each.by_wording) for each in self.lone_files.values()], np.float32
            )
            by_rules[cells] = np.maximum(by_rules[cells], lone[which, 0])
            by_wording[cells] = np.maximum(by_wording[cells], lone[which, 1])
        return Measures(overlap, nearness, plain, by_look, by_rules, by_rules + (1 - by_rules) * by_wording)

    def _shared(self, view: View, rows: Indices, columns: slice) -> _Shared:
        shared = view.shared(rows, columns)
        return _Shared(
            shared, view.lighter(rows, columns), self.neighbours[view].level(rows, columns, shared)
        )

    def _look(self, look: Look, view: View, block: _Shared, rows: Indices, columns: slice) -> Weights:
        """Gives the evidence in one look."""
        shared, lighter, level = block.shared, block.lighter, block.level + np.float32(look.least_lead)
        evidence = np.zeros_like(shared)
        ahead = np.nonzero(shared > level)  # most pairs plainly have no lead
        a, b = rows[ahead[0]], np.arange(len(self.party))[columns][ahead[1]]
        values = shared[ahead], lighter[ahead], level[ahead] + self._further_lead(a, b)
        found = standing_out(
            *values,
            self.neighbours[view].scatter,
            look.chance,
            self.constants,
            np.where(self.groups.of[a] == self.groups.of[b], self._doubts[1], self._doubts[0]),
            look.least_overlap,
        )
        found *= (shared[ahead] / lighter[ahead]) ** look.completeness
        if look.longer:
            fewer, more = np.sort([self._literals[a], self._literals[b]], axis=0)
            found *= np.square(np.minimum((more / fewer - 1) / look.longer, 1))
        evidence[ahead] = found
        return evidence

    def _further_lead(self, a: Indices, b: Indices) -> Weights:
        """Gives what pairs must lead by in addition, where a program is short."""
        lacking = np.maximum(self.constants.short - np.minimum(self._literals[a], self._literals[b]), 0)
        return np.asarray(lacking * self.constants.per_literal, np.float32)

    def _block(self, rows: Indices, columns: slice) -> Block:
        overlap, nearness, plain, *_, lead = self.measures(rows, columns)
        evidence = np.maximum(
            lead * self.certainty, _TIE_BREAK * np.maximum(nearness, _TIE_BREAK * plain) * self.certainty
        )
        identical = self.identical[rows, None] == self.identical[columns]
        evidence[identical] = 1
        steps = np.rint(np.minimum(evidence, 1) * STEPS).astype(np.int32)

        below = steps < round(self.constants.cut * STEPS)
        short = (self._short[rows, None] | self._short[columns]) & ~identical
        unread = self._short & self._unread
        caveat = np.zeros(steps.shape, np.uint8)
        caveat[below & (plain >= _LOOK_ALIKE)] = Caveat.TOO_ORDINARY
        caveat[below & (lead >= self.constants.cut)] = Caveat.SMALL_CLASS
        caveat[short] = Caveat.TOO_SHORT
        little = (below | short) & (overlap < _LITTLE) & (plain < _LOOK_ALIKE)
        for view, least, reason in (
            (self._data, _FEWEST_FACTS, Caveat.SHARED_DATA),
            (self._side_rules, _FEWEST_SIDE_RULES, Caveat.SIDE_FILES),
        ):
            if not view.is_empty:
                caveat[little & (view.shared(rows, columns) >= least)] = reason
        caveat[short & (unread[rows, None] | unread[columns])] = Caveat.NOT_CHECKED
        caveat[self._team[rows, None] == self._team[columns]] = Caveat.TEAM
        caveat[self._cells(self._same_student, rows, columns)[0]] = Caveat.SAME_STUDENT
        return Block(steps, caveat)

    def _cells(
        self, pairs: Indices, rows: Indices, columns: slice
    ) -> tuple[tuple[Indices, Indices], Indices]:
        """Gives the cells of a block that stand for one of these pairs, and for which."""
        start, stop, _ = columns.indices(len(self.party))
        both_ways = np.concatenate([pairs, pairs[:, ::-1]])
        first, second = both_ways.T
        inside = np.flatnonzero(np.isin(first, rows) & (second >= start) & (second < stop))
        return (np.searchsorted(rows, first[inside]), second[inside] - start), inside % max(len(pairs), 1)


def cell(a: int, b: int) -> tuple[Indices, slice]:
    """Makes a block of one pair."""
    return np.array([min(a, b)]), slice(max(a, b), max(a, b) + 1)
