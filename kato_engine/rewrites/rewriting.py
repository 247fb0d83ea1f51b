"""The steps of technique r in their order, for a whole class."""

from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from itertools import chain
from operator import is_
from typing import TYPE_CHECKING

from kato_engine.base.gc_pause import collector_paused
from kato_engine.base.once import Once
from kato_engine.model.disguises import Disguise
from kato_engine.model.rules import Aggregate, Predicate, Rule, Statement
from kato_engine.model.submissions import Class
from kato_engine.rewrites.aliases import unfold_aliases
from kato_engine.rewrites.arguments import align_arguments
from kato_engine.rewrites.constants import align_constants, fill_in_constants
from kato_engine.rewrites.dead_rules import drop_dead_rules
from kato_engine.rewrites.idle_rules import drop_padding
from kato_engine.rewrites.merging import merge_bounds, merge_costs, merge_guesses, merge_ranges
from kato_engine.rewrites.named_values import write_out_values
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.pairs import Side, disguises_between
from kato_engine.rewrites.pieces import pieces_of
from kato_engine.rewrites.program import Clause, Program, Signature, wiring_of
from kato_engine.rewrites.respelling import respelled_files
from kato_engine.rewrites.splitting import split_rules
from kato_engine.rewrites.symmetry import write_out_symmetries
from kato_engine.rewrites.tuples import drop_wrappers, unpack_arguments
from kato_engine.rewrites.unfolding import unfold_helpers
from kato_engine.rewrites.variables import tidy
from kato_engine.rewrites.vocabulary import ClassVocabulary, Vocabulary

if TYPE_CHECKING:
    from kato_engine.rewrites.prolog.predicates import PrologClass


class Rewriting:
    """The programs of a class, without starter code, at four depths. Each is made when first asked for.

    `respelled` has one spelling for each rule; the others build on it. Of a table of data,
    `respelled`, `tidied` and `rewritten` hold only the first facts, and `restructured` holds all.
    """

    @collector_paused()
    def __init__(self, class_: Class) -> None:
        self._class = class_
        self._notes = [Notes() for _ in class_.submissions]
        self._later_notes = {deep: [Notes(each) for each in self._notes] for deep in (False, True)}
        self._tidy = cache(_tidy_or_none)
        self._pieces = pieces_of(class_.submissions, respelled_files(class_))
        self.respelled = [each.abridged for each in self._pieces]
        self._once = Once()
        self._has_prolog = any(each.prolog for each in self._pieces)

    @property
    def inputs(self) -> frozenset[Signature]:
        """The predicates that the class takes as given."""
        return self._vocabulary.inputs

    @cached_property
    @collector_paused()
    def unpadded(self) -> list[Program]:
        """Without the literals and rules that do nothing. Helpers are still in place."""
        programs = self._unpadded_asp
        return self._with_data(_joined(programs, self._prolog.unpadded) if self._has_prolog else programs)

    @cached_property
    def tidied(self) -> list[Program]:
        """Also without aliases and helpers that are used once, and with the usual order of arguments."""
        return self._with_samples(self._aligned(deep=False))

    @cached_property
    def rewritten(self) -> list[Program]:
        """With all helpers unfolded and all tuples unpacked, but with the typed order of arguments."""
        return self._with_samples(self._restructured(deep=True))

    @cached_property
    def statements(self) -> tuple[tuple[Statement, ...], ...]:
        """The rewritten rules, each with the place of a typed statement."""
        return statements_of(self.restructured(deep=True))

    def restructured(self, deep: bool) -> list[Program]:
        """`rewritten` if deep, else `tidied`, with whole tables and the usual orders and constants."""
        return self._once(deep, lambda: self._with_data(self._without_tables(deep)))

    def statements_in_parts(self, deep: bool) -> list[list[tuple[Statement, ...]]]:
        """The rules of `restructured` as statements. A table that submissions share is one shared part."""
        data = {id(file): file for each in self._pieces for file in each.data}
        shared = dict(zip(data, statements_of(list(data.values())), strict=True))
        return [
            [rules, *(shared[id(file)] for file in each.data if file)]
            for rules, each in zip(statements_of(self._without_tables(deep)), self._pieces, strict=True)
        ]

    def disguises(self, index: int, deep: bool = True) -> list[Disguise]:
        """What was undone in the submission with this index, in the order of its text."""
        program = self.restructured(deep)[index]
        return self._later_notes[deep][index].disguises(self._class.submissions[index], program)

    def disguises_between(
        self, a: int, b: int, renaming: Mapping[Predicate, Predicate], deep: bool = True
    ) -> tuple[list[Disguise], list[Disguise]]:
        """What tells each of two submissions from the other: its disguises, less those that both have.

        `renaming` takes predicates of a to those of b, as the matcher found it at the same depth.
        """
        submissions, programs, notes = (
            self._class.submissions,
            self.restructured(deep),
            self._later_notes[deep],
        )
        first, second = (
            Side(submissions[at], self.disguises(at, deep), self.unpadded[at], programs[at], notes[at])
            for at in (a, b)
        )
        return disguises_between(first, second, renaming)

    @collector_paused()
    def _without_tables(self, deep: bool) -> list[Program]:
        notes = self._later_notes[deep]
        return self._once(
            ("constants", deep), lambda: align_constants(self._class, self._aligned(deep), notes)
        )

    @collector_paused()
    def _aligned(self, deep: bool) -> list[Program]:
        def aligned() -> list[Program]:
            fixed = self._vocabulary.fixed.union(*(each.tables for each in self._pieces))
            fixed |= self._prolog.public if self._has_prolog else set()
            return align_arguments(self._restructured(deep), fixed, self._later_notes[deep])

        return self._once(("arguments", deep), aligned)

    @collector_paused()
    def _restructured(self, deep: bool) -> list[Program]:
        def restructured() -> list[Program]:
            notes = self._later_notes[deep]
            programs = merge_ranges([each[deep] for each in self._both_depths])
            return _joined(programs, self._prolog.restructured(deep, notes)) if self._has_prolog else programs

        return self._once(("structure", deep), restructured)

    @cached_property
    def _both_depths(self) -> list[tuple[Program, Program]]:
        """One after the other for each submission, so that the second finds what the first has cached."""
        everyone = range(len(self._notes))
        return [(self._restructured_asp(at, False), self._restructured_asp(at, True)) for at in everyone]

    def _restructured_asp(self, index: int, deep: bool) -> Program:
        """Takes the steps that need no other submission."""
        program, vocabulary = self._merged[index], self._vocabularies[index]
        notes, settled = self._later_notes[deep][index], self._unpadded_asp[index]
        public = vocabulary.open | vocabulary.fixed | vocabulary.outputs
        program = drop_wrappers(program, public, notes, compound=False)
        if deep:
            program = unpack_arguments(program, vocabulary, notes)
        program = unfold_aliases(program, vocabulary, self._vocabulary.holders, notes)
        if deep:
            program = write_out_symmetries(program, vocabulary)
        # Without idle literals, a helper may be left with one use, and a count may become plain literals,
        # in which more helpers can be unfolded.
        for _ in range(2):
            before = program
            program = unfold_helpers(program, vocabulary, notes, every=deep)
            program = split_rules(program) if deep else merge_bounds(program)
            program = [
                self._tidied(each) if Aggregate in map(type, each.rule.body) else each for each in program
            ]
            if deep:
                program = write_out_values(split_rules(program))
            program = settled = drop_padding(program, vocabulary, notes, settled)
            if len(program) == len(before) and all(map(is_, program, before)):
                break
        return merge_costs([*map(self._tidied, merge_guesses(program))])

    def _tidied(self, clause: Clause) -> Clause:
        if (found := self._tidy(clause.rule)) is None:
            return clause
        rule, defines, uses = found
        return Clause(rule, clause.origin, defines, uses, clause.sources)

    def _with_data(self, programs: Sequence[Program]) -> list[Program]:
        return _joined(programs, [[*chain(*each.data)] for each in self._pieces])

    def _with_samples(self, programs: Sequence[Program]) -> list[Program]:
        return _joined(programs, [each.samples for each in self._pieces])

    @cached_property
    def _unpadded_asp(self) -> list[Program]:
        typed = [each.asp for each in self._pieces]
        programs = list(map(drop_padding, typed, self._vocabularies, self._notes))
        return drop_dead_rules(programs, self._vocabulary, self._notes)

    @cached_property
    def _merged(self) -> list[Program]:
        """After the steps with which both depths begin."""
        programs = fill_in_constants(self._class, self._unpadded_asp)
        return [merge_guesses(merge_bounds(program)) for program in programs]

    @cached_property
    def _prolog(self) -> "PrologClass":
        from kato_engine.rewrites.prolog.predicates import PrologClass

        programs, tables = [each.prolog for each in self._pieces], [each.tables for each in self._pieces]
        return PrologClass(self._class, programs, tables, self._notes)

    @cached_property
    def _vocabulary(self) -> ClassVocabulary:
        return ClassVocabulary(self._class, [each.asp for each in self._pieces])

    @cached_property
    def _vocabularies(self) -> list[Vocabulary]:
        return [self._vocabulary.of(index, each.tables) for index, each in enumerate(self._pieces)]


def rewrite_class(class_: Class) -> tuple[tuple[Statement, ...], ...]:
    """The rewritten rules of each submission, without starter code."""
    return Rewriting(class_).statements


def statements_of(programs: Sequence[Program]) -> tuple[tuple[Statement, ...], ...]:
    """Each rule as a statement, with the place of the typed one that it comes from."""
    return tuple(
        tuple(
            [
                each.origin if each.rule is each.origin.rule else Statement(each.rule, *each.origin[1:])
                for each in program
            ]
        )
        for program in programs
    )


def _tidy_or_none(rule: Rule) -> tuple[Rule, list[Signature], list[Signature]] | None:
    """The tidied rule with its wiring; None if it is tidy already."""
    tidied = tidy(rule)
    return None if tidied is rule or tidied == rule else (tidied, *wiring_of(tidied))


def _joined(programs: Sequence[Program], others: Sequence[Program]) -> list[Program]:
    return [program + other if other else program for program, other in zip(programs, others, strict=True)]
