"""The evidence of a class with known sources. docs/references.md explains it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import Indices
from kato_engine.evidence.ordering import STEPS, Block
from kato_engine.evidence.overlap import View
from kato_engine.evidence.traits import ClassTraits
from kato_engine.evidence.weighing import Evidence
from kato_engine.model.grounds import Grounds
from kato_engine.model.ranking import NEVER_FLAGGED, Caveat
from kato_engine.model.submissions import Class

_FEWEST_OUTSIDERS = 3  # left at the start, for the others to stand out from
_PLAIN_COPY = 0.6  # the share of traits from which a submission is never made one of those
_STAYS = 1.0
# Two who hold a reference have little else, so what they share beyond it must be much, and not merely all.
_CHANCE_BEYOND = 6.0
_WORDING_CHANCE_BEYOND = 10.0


def evidence_for(class_: Class, teams: Sequence[Sequence[str]] = ()) -> Evidence:
    """Weighs a class, with its references if it has any."""
    has_references = any(each.is_reference for each in class_.submissions)
    return (EvidenceWithReferences if has_references else Evidence)(class_, teams)


class EvidenceWithReferences(Evidence):
    """Uses the one formula in three ways.

    - For a student and a reference, the references and all their copies count as one holder.
    - For two students who are flagged with the same reference, what the references have counts for nothing.
    - For any other two, the references are not there.
    """

    def _weigh(self, traits: ClassTraits, teams: Sequence[Sequence[str]], as_one: Sequence[int] = ()) -> None:
        self._is_reference = np.array([each.is_reference for each in self.submissions], np.bool_)
        self._references = references = np.flatnonzero(self._is_reference)
        students = traits._replace(
            rules=traits.rules.without_holders(references),
            wording=traits.wording.without_holders(references),
            literals=np.where(self._is_reference, 0, traits.literals),
        )
        super()._weigh(students, teams)
        self._against, self._holds = self._against_references(traits, teams)
        self._beyond = self.reweighed(
            students._replace(
                rules=traits.rules.without_traits_of(references),
                wording=traits.wording.without_traits_of(references),
            ),
            teams,
        )
        self._beyond.constants = replace(
            self.constants, chance=_CHANCE_BEYOND, wording_chance=_WORDING_CHANCE_BEYOND
        )
        self._beyond.identical = np.arange(len(self.submissions))

    def _against_references(
        self, traits: ClassTraits, teams: Sequence[Sequence[str]]
    ) -> tuple[Evidence, NDArray[np.bool_]]:
        """Finds the largest set of submissions that all stand out from the rest in holding a reference.

        Gives the weighing in which that set counts as one, and for each reference who is flagged with it.
        """
        copies, cut = self._candidates(traits), round(self.constants.cut * STEPS)
        while True:
            weighed = self.reweighed(traits, teams, np.flatnonzero(copies | self._is_reference).tolist())
            weighed.class_size, weighed.certainty = self.class_size, self.certainty
            block = weighed._block(self._references, slice(None))
            staying = copies & (block.steps >= _STAYS * cut).any(axis=0)
            if np.array_equal(staying, copies):
                return weighed, (block.steps >= cut) & (block.caveat == Caveat.NONE) & ~self._is_reference
            copies = staying

    def _candidates(self, traits: ClassTraits) -> NDArray[np.bool_]:
        """Takes everyone with rules, but for the few who have least of any reference."""
        view = View(traits.rules)
        share = (view.shared(self._references) / view.lighter(self._references)).max(axis=0)
        candidates = (traits.literals > 0) & ~self._is_reference
        listed = np.flatnonzero(candidates & ~self._short)
        farthest = listed[np.argsort(share[listed], kind="stable")][:_FEWEST_OUTSIDERS]
        candidates[farthest[share[farthest] < _PLAIN_COPY]] = False
        return candidates

    def grounds(self, a: int, b: int) -> Grounds:
        if self._is_reference[[a, b]].any():
            return self._against.grounds(a, b)
        if len(both := self._references[self._holds[:, a] & self._holds[:, b]]):
            return replace(self._beyond.grounds(a, b), references=tuple(both.tolist()))
        return super().grounds(a, b)

    def _block(self, rows: Indices, columns: slice) -> Block:
        block = super()._block(rows, columns)
        holds = self._holds.astype(np.float32)
        both = (holds[:, rows].T @ holds[:, columns] > 0) & ~np.isin(block.caveat, NEVER_FLAGGED)
        if both.any():
            steps = self._beyond._block(rows, columns).steps[both]
            block.steps[both] = steps
            block.caveat[both] = np.where(
                steps < round(self.constants.cut * STEPS), Caveat.SAME_REFERENCE, Caveat.NONE
            )
        with_reference = self._is_reference[rows, None] | self._is_reference[columns]
        if with_reference.any():
            against = self._against._block(rows, columns)
            block.steps[with_reference] = against.steps[with_reference]
            block.caveat[with_reference] = against.caveat[with_reference]
        return block
