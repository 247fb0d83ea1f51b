"""Describes each submission by its traits, and says how much of a rule each of them stands for."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import Hashes, Indices, hash_of, mix, numbered, sorted_once, sum_by
from kato_engine.evidence.constants import Constants, Sizes
from kato_engine.evidence.lists import Lists
from kato_engine.evidence.material import Material
from kato_engine.evidence.overlap import MOST_HOLDERS, Holdings, Traits
from kato_engine.evidence.parts import Parts, Sort, once_in_each_rule
from kato_engine.evidence.prose import Passage, comments_of, phrases, slips_of
from kato_engine.evidence.refrains import refrains_of, without_refrains
from kato_engine.model.submissions import Class
from kato_engine.rewrites import Rewriting
from kato_engine.rewrites.occurrences import batches
from kato_engine.rewrites.program import Clause, Program
from kato_engine.rewrites.spelling import respell
from kato_engine.rewrites.walk import is_fact

_AS_TYPED, _TIDIED, _REWRITTEN = 1, 2, 3  # the forms of a program, whose traits are kept apart
_FEWEST_TELLING = 3  # literals; a shorter rule has a starter rule's shape by chance


class Traced(NamedTuple):
    """Traits of one sort, each with the clause or passage that has it."""

    sort: Sort
    traits: Traits
    places: Sequence[Clause] | Sequence[Passage]
    place: Indices


class Description(NamedTuple):
    """The traits of some submissions, and two values for each submission."""

    looks: list[list[Traced]]  # of the rules, for each look
    wording: list[Traced]
    shapes: Traits  # whole rules, for plain likeness
    data: Traits  # the facts that do not count
    side_rules: Traits  # the rules that do not count
    literals: Indices  # in the distinct rules that count, other than facts
    verbatim: Hashes  # equal for submissions with the same rules


class ClassTraits(NamedTuple):
    """The same for a whole class, by trait."""

    looks: list[Holdings]
    wording: Holdings
    shapes: Holdings
    data: Holdings
    side_rules: Holdings
    literals: Indices
    verbatim: Hashes

    def changed(self, change: Callable[[Holdings], Holdings]) -> "ClassTraits":
        """Makes one change to all the traits that count."""
        return self._replace(looks=[*map(change, self.looks)], wording=change(self.wording))


def joined(parts: Sequence[Traits]) -> Traits:
    empty = Traits(np.zeros(0, np.int32), np.zeros(0, np.uint64), np.zeros(0, np.float32))
    return Traits(*(np.concatenate(column) for column in zip(empty, *parts, strict=True)))


def trait_of(sort: Sort, hashes: Hashes, form: int = _AS_TYPED) -> Hashes:
    """Keeps equal hashes of different sorts and forms apart."""
    return mix(hashes, 4 * sort + form)


class Describer:
    """Works out the traits of any of a class's submissions. Starter code gives none, under any names."""

    def __init__(self, class_: Class, rewriting: Rewriting, constants: Constants) -> None:
        self._submissions, self._rewriting, self._constants = class_.submissions, rewriting, constants
        self.material = Material(class_.submissions, rewriting.respelled, rewriting.inputs)
        files = (file for submission in class_.submissions for file in submission.files)
        typed = {each.rule for file in files for each in file.statements if each.starter}
        typed |= {each.rule for file in class_.starter for each in file.statements}
        self._starter = starter = Parts(
            [rule for each in typed if not is_fact(each) for rule in respell(each)]
        )
        sorts = {sort for look in constants.looks for sort in (*look.as_typed, *look.tidied, *look.rewritten)}
        sorts |= {*constants.names} - {Sort.ORDER}
        self._starter_traits = {sort: sorted_once(starter.traits(sort)[1]) for sort in sorts}

    def describe_all(self) -> ClassTraits:
        count = len(self._submissions)
        found: list[list[Traits]] = [[] for _ in range(4 + len(self._constants.looks))]
        wording, shapes, data, side_rules, *looks = found
        literals, verbatim = np.zeros(count, np.intp), np.zeros(count, np.uint64)
        for batch in batches(self._rewriting.respelled):
            part = self.describe(range(count)[batch])
            for look, traced in zip(looks, part.looks, strict=True):
                look += (each.traits for each in traced)
            wording += (each.traits for each in part.wording)
            shapes.append(part.shapes)
            data.append(part.data)
            side_rules.append(part.side_rules)
            literals[batch], verbatim[batch] = part.literals, part.verbatim
        # What a reference has is not ordinary, however many hold it.
        most = count if any(each.is_reference for each in self._submissions) else MOST_HOLDERS
        return ClassTraits(
            looks=[Holdings(joined(each), count, most) for each in looks],
            wording=Holdings(joined(wording), count, most),
            shapes=Holdings(joined(shapes), count),
            data=Holdings(joined(data), count, MOST_HOLDERS),
            side_rules=Holdings(joined(side_rules), count, MOST_HOLDERS),
            literals=literals,
            verbatim=verbatim,
        )

    def describe(self, holders: Sequence[int]) -> Description:
        """Gives the traits of the submissions with these indices."""
        constants, rewriting = self._constants, self._rewriting
        counted, others = zip(
            *(self.material.split(at, rewriting.respelled[at]) for at in holders), strict=True
        )
        refrains = [*map(refrains_of, counted)]
        typed = _Clauses(holders, [*map(without_refrains, counted, refrains)])
        renamed_starter = typed.leave_out(self._starter)

        def later(programs: Sequence[Program]) -> _Clauses:
            counted = [self.material.split(at, programs[at])[0] for at in holders]
            if renamed_starter:
                counted = [
                    [each for each in own if not _comes_from(each, renamed_starter)] for own in counted
                ]
            return _Clauses(holders, [*map(without_refrains, counted, refrains)])

        tidied, rewritten, aside = (
            later(rewriting.tidied),
            later(rewriting.rewritten),
            _Clauses(holders, others),
        )
        return Description(
            looks=[
                [
                    *self._traced(typed, look.as_typed, _AS_TYPED),
                    *self._traced(tidied, look.tidied, _TIDIED),
                    *self._traced(rewritten, look.rewritten, _REWRITTEN),
                ]
                for look in constants.looks
            ],
            wording=[*self._traced(typed, constants.names, _AS_TYPED), *self._prose(holders)],
            shapes=rewritten.whole(rewritten.parts.shapes, ~rewritten.is_fact),
            data=aside.whole(aside.parts.verbatim, aside.is_fact),
            side_rules=aside.whole(aside.parts.shapes, ~aside.is_fact),
            literals=typed.literals(),
            verbatim=(_Clauses(holders, counted) if any(refrains) else typed).verbatim(),
        )

    def _traced(self, clauses: "_Clauses", sizes: Sizes, form: int) -> Iterator[Traced]:
        for sort, size in sizes.items():
            if sort is Sort.ORDER:
                place, hashes = clauses.successions()
            else:
                rules, hashes = once_in_each_rule(*clauses.parts.traits(sort))
                own = ~np.isin(hashes, self._starter_traits[sort])
                place, hashes = clauses.having(rules[own], hashes[own])
            sizes_ = size * clauses.shares(place, hashes, self._constants.table)
            traits = Traits(clauses.holder[place], trait_of(sort, hashes, form), sizes_.astype(np.float32))
            yield Traced(sort, traits, clauses.clauses, place)

    def _prose(self, holders: Sequence[int]) -> Iterator[Traced]:
        for sort, passages_of in ((Sort.COMMENT, comments_of), (Sort.SLIP, slips_of)):
            found = [
                (at, each)
                for at in holders
                for each in passages_of(self._submissions[at], self.material.set_aside[at])
            ]
            hashes = [
                phrases(each.key) if sort is Sort.COMMENT else (hash_of(each.key),) for _, each in found
            ]
            counts = np.array([len(each) for each in hashes], np.intp)
            place = np.repeat(np.arange(len(found)), counts)
            traits = Traits(
                np.array([at for at, _ in found], np.int32)[place],
                trait_of(sort, np.array([one for each in hashes for one in each], np.uint64)),
                (self._constants.comment / np.sqrt(counts[place])).astype(np.float32),
            )
            yield Traced(sort, traits, [each for _, each in found], place)


def _comes_from(clause: Clause, statements: set[int]) -> bool:
    return any(id(each) in statements for each in (clause.origin, *clause.sources))


class _Clauses:
    """The clauses of some submissions. The traits of a rule that several have are worked out once."""

    def __init__(self, holders: Sequence[int], programs: Sequence[Program]) -> None:
        self.clauses = [clause for program in programs for clause in program]
        self._count = len(holders)
        self._program = np.repeat(np.arange(len(holders)), [len(each) for each in programs])
        self.holder = np.array(holders, np.int32)[self._program]
        by_id = {id(each.rule): each.rule for each in self.clauses}
        rules, number_of = list(by_id.values()), {id_: number for number, id_ in enumerate(by_id)}
        self._rule = np.array([number_of[id(each.rule)] for each in self.clauses], np.intp)
        self.parts = Parts(rules)
        self.is_fact = np.array([is_fact(rule) for rule in rules], np.bool_)[self._rule]
        self._kept = np.ones(len(self.clauses), np.bool_)

    def leave_out(self, starter: Parts) -> set[int]:
        """Drops the starter rules in disguise, and gives the `id` of each longer one's statement."""
        if not len(starter.shapes):
            return set()
        own = self.parts
        telling = (own.sizes >= _FEWEST_TELLING) & np.isin(own.loose_shapes, starter.loose_shapes)
        self._kept = ~(telling | np.isin(own.shapes, starter.shapes))[self._rule]
        return {id(self.clauses[at].origin) for at in np.flatnonzero(telling[self._rule]).tolist()}

    def having(self, rules: Indices, hashes: Hashes) -> tuple[Indices, Hashes]:
        """Turns traits of rules into traits of clauses."""
        kept = np.flatnonzero(self._kept)
        trait, place = Lists(self._rule[kept], kept, len(self.parts.sizes)).of(rules)
        return place, hashes[trait]

    def successions(self) -> tuple[Indices, Hashes]:
        """Gives a trait to each rule that follows a rule of another family."""
        rules = np.flatnonzero(self._kept & ~self.is_fact)
        first, second = rules[:-1], rules[1:]
        outlines, family = self.parts.outlines[self._rule], self._families
        wanted = (self._program[first] == self._program[second]) & (family[first] != family[second])
        return second[wanted], mix(outlines[first], outlines[second])[wanted]

    def shares(self, place: Indices, hashes: Hashes, table: float) -> NDArray[np.float64]:
        """Gives each trait its share of a rule.

        A family's traits are divided by the root of their number. A family of more than `table` different
        rules is scaled down, so that a table weighs the same however long it is.
        """
        family = self._families[place]
        traits = np.bincount(family[numbered(mix(family, hashes))[1]])
        scale = np.minimum(table / self._family_sizes[family], 1)
        return np.asarray(np.sqrt(scale / traits[family]))

    def whole(self, hashes: Hashes, wanted: NDArray[np.bool_]) -> Traits:
        """Makes one trait of each wanted clause, from a hash for each rule."""
        return Traits(self.holder[wanted], hashes[self._rule[wanted]], np.ones(wanted.sum(), np.float32))

    def literals(self) -> Indices:
        rules = self._distinct(np.flatnonzero(self._kept & ~self.is_fact))
        return np.bincount(self._program[rules], self.parts.sizes[self._rule[rules]], self._count).astype(
            np.intp
        )

    def verbatim(self) -> Hashes:
        return sum_by(self._program, mix(self.parts.verbatim[self._rule]), self._count)

    @cached_property
    def _families(self) -> Indices:
        """A number for each clause's family in its program. All the facts are one family."""
        return numbered(mix(self._program, np.where(self.is_fact, 0, self.parts.families[self._rule])))[0]

    @cached_property
    def _family_sizes(self) -> Indices:
        """The number of different rules in each family, after `leave_out`."""
        return np.bincount(self._families[self._distinct(np.flatnonzero(self._kept))])

    def _distinct(self, clauses: Indices) -> Indices:
        """Keeps one of the clauses that a program repeats, as drafts do."""
        rule = self._rule[clauses]
        names = np.where(self.is_fact[clauses], self.parts.verbatim[rule], self.parts.families[rule])
        return clauses[numbered(mix(self._program[clauses], self.parts.shapes[rule], names))[1]]
