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

_FEWEST_OUTSIDERS = 3  # that are needed to tell how much honest solutions have of a reference
_CLEARLY = 1.5  # times the cut, to be counted as a copy; a few honest ones could otherwise lift each other
_SURELY = 0.7  # a lead that is enough for that in the smallest class
# Two who hold a reference have little else, so what they share beyond it must be much, and not merely all.
_CHANCE_BEYOND = 20.0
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
        students = traits._replace(literals=np.where(self._is_reference, 0, traits.literals))
        super()._weigh(students.changed(lambda each: each.without_holders(references)), teams)
        self._against, self._untold = self._against_references(traits, teams)
        steps, caveat = self._block_with_references(references, slice(None))
        # For each reference, who is flagged with it; in earlier years, who would be.
        self._holds = (steps >= self._cut) & (caveat == Caveat.NONE) & ~self._is_reference
        self._beyond = self.reweighed(
            students.changed(lambda each: each.without_traits_of(references)), teams
        )
        self._beyond.constants = replace(
            self.constants,
            looks=tuple(each._replace(chance=_CHANCE_BEYOND) for each in self.constants.looks),
            second_source=_CHANCE_BEYOND,
            halves_chance=_CHANCE_BEYOND,
            wording_chance=_WORDING_CHANCE_BEYOND,
        )
        # The doubt is multiplied by `chance`, and should not grow with it.
        self._beyond._doubts *= self.constants.looks[0].chance / _CHANCE_BEYOND
        self._beyond.identical = np.arange(len(self.submissions))

    def _against_references(
        self, traits: ClassTraits, teams: Sequence[Sequence[str]]
    ) -> tuple[Evidence, NDArray[np.bool_]]:
        """Finds the largest set of submissions that all stand out from the rest in holding a reference.

        Gives the weighing in which that set counts as one, and the rest if they are too few to be judged.
        """
        copies = self._candidates(traits)
        # In a small class, chance alone often parts the closer half from the rest.
        clearly = _CLEARLY * self._cut * max(self.constants.ample / max(self.class_size, 1), 1) ** 2
        while True:
            weighed = self.reweighed(traits, teams, np.flatnonzero(copies | self._is_reference).tolist())
            weighed.class_size, weighed.certainty = self.class_size, self.certainty
            # A shortened copy that dropped out for its length would count as honest, and hide the others.
            weighed.constants = replace(self.constants, short=0)
            steps = weighed._block(self._references, slice(None)).steps
            staying = copies & (steps >= min(clearly, STEPS * self.certainty * _SURELY)).any(axis=0)
            if np.array_equal(staying, copies):
                break
            copies = staying
        rest = (traits.literals > 0) & ~copies & ~self._is_reference
        return weighed, rest & copies.any() & (len(np.unique(self.party[rest])) < _FEWEST_OUTSIDERS)

    def _candidates(self, traits: ClassTraits) -> NDArray[np.bool_]:
        """Takes everyone with rules, but for the few who have least of any reference.

        If even those have all of it, it is what everyone writes. Only a verbatim copy is never one of them.
        """
        view = View(traits.looks[0])
        share = (view.shared(self._references) / view.lighter(self._references)).max(axis=0)
        candidates = (traits.literals > 0) & ~self._is_reference
        is_verbatim = np.isin(traits.verbatim, traits.verbatim[self._references])
        listed = np.flatnonzero(candidates & ~self._short & ~is_verbatim)
        candidates[listed[np.argsort(share[listed], kind="stable")][:_FEWEST_OUTSIDERS]] = False
        return candidates

    @property
    def _cut(self) -> int:
        return round(self.constants.cut * STEPS)

    def grounds(self, a: int, b: int) -> Grounds:
        if self._is_reference[[a, b]].any():
            group = self._against.groups.of
            holders = np.flatnonzero(self._holds[np.isin(self._references, (a, b))][0] & ~self._archived)
            return replace(
                self._against.grounds(a, b),
                ring=tuple(np.flatnonzero(np.isin(group, group[[a, b]])).tolist()),
                also_flagged=tuple(at for at in holders.tolist() if at not in (a, b)),
            )
        if len(both := self._references[self._holds[:, a] & self._holds[:, b]]):
            grounds = self._beyond.grounds(a, b)
            return replace(
                grounds, references=tuple(both.tolist()), ring=grounds.ring * bool(grounds.shares_a)
            )
        return super().grounds(a, b)

    def _block(self, rows: Indices, columns: slice) -> Block:
        steps, caveat = super()._block(rows, columns)
        holds = self._holds.astype(np.float32)
        if (both := holds[:, rows].T @ holds[:, columns] > 0).any():
            steps = np.where(both, self._beyond._block(rows, columns).steps, steps)
            unrelated = both & ~np.isin(caveat, NEVER_FLAGGED)
            caveat[unrelated] = np.where(steps[unrelated] < self._cut, Caveat.SAME_REFERENCE, Caveat.NONE)
        if (with_reference := self._is_reference[rows, None] | self._is_reference[columns]).any():
            against = self._block_with_references(rows, columns)
            steps = np.where(with_reference, against.steps, steps)
            caveat = np.where(with_reference, against.caveat, caveat)
        return Block(steps, caveat)

    def _block_with_references(self, rows: Indices, columns: slice) -> Block:
        """Where nearly all hold a reference, nothing shows how close to it an honest solution comes."""
        steps, caveat = block = self._against._block(rows, columns)
        untold = self._untold[rows, None] | self._untold[columns]
        caveat[untold & (steps >= self._cut) & (caveat == Caveat.NONE)] = Caveat.SMALL_CLASS
        return block
