"""Describes each submission by its traits, and says how much of a rule each of them stands for."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import Hashes, Indices, hash_of, mix, numbered, sorted_once, sum_by
from kato_engine.evidence.constants import Constants, Sizes
from kato_engine.evidence.lists import Lists
from kato_engine.evidence.material import Material
from kato_engine.evidence.overlap import MOST_HOLDERS, Holdings, Traits
from kato_engine.evidence.parts import Parts, Sort, once_in_each_rule
from kato_engine.evidence.prose import Passage, comments_of, phrases, share_of_a_phrase, slips_of
from kato_engine.evidence.refrains import refrains_of, without_refrains
from kato_engine.evidence.twins import NO_RULE, RuleTraits, key_of, once_for_each_holder, rare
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


class ClassTraits(NamedTuple):
    """The traits of a whole class, with two values for each submission. `Description` says what each is."""

    looks: list[Holdings]
    rare: RuleTraits  # of the first look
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
        self.submissions, self.rewriting, self.constants = class_.submissions, rewriting, constants
        self.material = Material(class_.submissions, rewriting.respelled, rewriting.inputs)
        files = (file for submission in class_.submissions for file in submission.files)
        typed = {each.rule for file in files for each in file.statements if each.starter}
        typed |= {each.rule for file in class_.starter for each in file.statements}
        self.starter = starter = Parts(
            [rule for each in typed if not is_fact(each) for rule in respell(each)]
        )
        sorts = {sort for look in constants.looks for sort in (*look.as_typed, *look.tidied, *look.rewritten)}
        sorts |= {*constants.names} - {Sort.ORDER}
        self.starter_traits = {sort: sorted_once(starter.traits(sort)[1]) for sort in sorts}

    def describe_all(self) -> ClassTraits:
        count = len(self.submissions)
        found: list[list[Traits]] = [[] for _ in range(4 + len(self.constants.looks))]
        wording, shapes, data, side_rules, *looks = found
        with_rules = []
        literals, verbatim = np.zeros(count, np.intp), np.zeros(count, np.uint64)
        for batch in batches(self.rewriting.respelled):
            part = Description(self, range(count)[batch])
            traced = [*map(part.look, range(len(looks)))]
            for look, sorts in zip(looks, traced, strict=True):
                look += (each.traits for each in sorts)
            with_rules.append(_with_rules(traced[0]))
            wording += (each.traits for each in part.wording())
            shapes.append(part.shapes())
            data.append(part.data())
            side_rules.append(part.side_rules())
            literals[batch], verbatim[batch] = part.literals(), part.verbatim()
        # What a reference has is not ordinary, however many hold it.
        most = count if any(each.is_reference for each in self.submissions) else MOST_HOLDERS
        return ClassTraits(
            looks=[Holdings(joined(each), count, most) for each in looks],
            rare=rare(with_rules),
            wording=Holdings(joined(wording), count, most),
            shapes=Holdings(joined(shapes), count),
            data=Holdings(joined(data), count, MOST_HOLDERS),
            side_rules=Holdings(joined(side_rules), count, MOST_HOLDERS),
            literals=literals,
            verbatim=verbatim,
        )


class Description:
    """The traits of the submissions with these indices. Only what is asked for is worked out."""

    def __init__(self, describer: Describer, holders: Sequence[int]) -> None:
        self._describer, self._holders = describer, holders
        self._rewriting, self._constants = describer.rewriting, describer.constants
        self._counted, self._others = zip(
            *(describer.material.split(at, self._rewriting.respelled[at]) for at in holders), strict=True
        )
        self._refrains = [*map(refrains_of, self._counted)]
        self._typed = _Clauses(holders, [*map(without_refrains, self._counted, self._refrains)])
        self._renamed_starter = self._typed.leave_out(describer.starter)

    def look(self, number: int) -> list[Traced]:
        """Gives the traits of the rules in one look."""
        look = self._constants.looks[number]
        return [
            *self._traced(self._typed, look.as_typed, _AS_TYPED),
            *(self._traced(self._tidied, look.tidied, _TIDIED) if look.tidied else ()),
            *(self._traced(self._rewritten, look.rewritten, _REWRITTEN) if look.rewritten else ()),
        ]

    def wording(self) -> list[Traced]:
        return [*self._traced(self._typed, self._constants.names, _AS_TYPED), *self._prose()]

    def shapes(self) -> Traits:
        """Gives whole rules, for plain likeness."""
        return self._rewritten.whole(self._rewritten.parts.shapes, ~self._rewritten.is_fact)

    def data(self) -> Traits:
        """Gives the facts that do not count."""
        return self._aside.whole(self._aside.parts.verbatim, self._aside.is_fact)

    def side_rules(self) -> Traits:
        """Gives the rules that do not count."""
        return self._aside.whole(self._aside.parts.shapes, ~self._aside.is_fact)

    def literals(self) -> Indices:
        """Counts the literals in the distinct rules that count, other than facts."""
        return self._typed.literals()

    def verbatim(self) -> Hashes:
        """Gives hashes that are equal for submissions with the same rules."""
        return (_Clauses(self._holders, self._counted) if any(self._refrains) else self._typed).verbatim()

    @cached_property
    def _tidied(self) -> "_Clauses":
        return self._that_count(self._rewriting.tidied)

    @cached_property
    def _rewritten(self) -> "_Clauses":
        return self._that_count(self._rewriting.rewritten)

    @cached_property
    def _aside(self) -> "_Clauses":
        return _Clauses(self._holders, self._others)

    def _that_count(self, programs: Sequence[Program]) -> "_Clauses":
        counted = [self._describer.material.split(at, programs[at])[0] for at in self._holders]
        if starter := self._renamed_starter:
            counted = [[each for each in own if not _comes_from(each, starter)] for own in counted]
        return _Clauses(self._holders, [*map(without_refrains, counted, self._refrains)])

    def _traced(self, clauses: "_Clauses", sizes: Sizes, form: int) -> Iterator[Traced]:
        for sort, size in sizes.items():
            if sort is Sort.ORDER:
                place, hashes = clauses.successions()
            else:
                rules, hashes = once_in_each_rule(*clauses.parts.traits(sort))
                own = ~np.isin(hashes, self._describer.starter_traits[sort])
                place, hashes = clauses.having(rules[own], hashes[own])
            sizes_ = size * clauses.shares(place, hashes, self._constants.table)
            traits = Traits(clauses.holder[place], trait_of(sort, hashes, form), sizes_.astype(np.float32))
            yield Traced(sort, traits, clauses.clauses, place)

    def _prose(self) -> Iterator[Traced]:
        submissions, set_aside = self._describer.submissions, self._describer.material.set_aside
        for sort, passages_of in ((Sort.COMMENT, comments_of), (Sort.SLIP, slips_of)):
            found = [
                (at, each) for at in self._holders for each in passages_of(submissions[at], set_aside[at])
            ]
            hashes = [
                phrases(each.key) if sort is Sort.COMMENT else (hash_of(each.key),) for _, each in found
            ]
            counts = np.array([len(each) for each in hashes], np.intp)
            fullness = np.array([share_of_a_phrase(each.key) for _, each in found])
            place = np.repeat(np.arange(len(found)), counts)
            traits = Traits(
                np.array([at for at, _ in found], np.int32)[place],
                trait_of(sort, np.array([one for each in hashes for one in each], np.uint64)),
                (self._constants.comment * fullness[place] / np.sqrt(counts[place])).astype(np.float32),
            )
            yield Traced(sort, traits, [each for _, each in found], place)


def _with_rules(sorts: Sequence[Traced]) -> RuleTraits:
    """Gives each of these traits the typed rule that it comes from. A fact is none."""
    keys: dict[int, Indices] = {}  # the sorts of one form have the same clauses
    for each in sorts:
        if id(clauses := cast("Program", each.places)) not in keys:
            own = [NO_RULE if is_fact(one.rule) else key_of(one.origin) for one in clauses]
            keys[id(clauses)] = np.array(own, np.intp)
    rules = np.concatenate([keys[id(each.places)][each.place] for each in sorts])
    return once_for_each_holder(joined([each.traits for each in sorts]), rules)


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
