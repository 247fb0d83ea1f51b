"""The steps of technique r in their order, for a whole class."""

from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from operator import add
from typing import TYPE_CHECKING

from kato_engine.base.gc_pause import collector_paused
from kato_engine.model.disguises import Disguise
from kato_engine.model.rules import Predicate, Rule, Statement
from kato_engine.model.submissions import Class, Submission
from kato_engine.rewrites.aliases import unfold_aliases
from kato_engine.rewrites.arguments import align_arguments
from kato_engine.rewrites.constants import align_constants, fill_in_constants
from kato_engine.rewrites.dead_rules import drop_dead_rules
from kato_engine.rewrites.equations import without_neutral_arithmetic
from kato_engine.rewrites.idle_rules import drop_padding
from kato_engine.rewrites.merging import merge_bounds, merge_costs, merge_guesses, merge_ranges
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.pairs import Side, disguises_between
from kato_engine.rewrites.program import Clause, Program, Signature, wiring_of
from kato_engine.rewrites.spelling import respell
from kato_engine.rewrites.tuples import unpack_arguments
from kato_engine.rewrites.unfolding import unfold_helpers
from kato_engine.rewrites.variables import tidy
from kato_engine.rewrites.vocabulary import ClassVocabulary, Vocabulary
from kato_engine.syntax import Semantics, dialect_named

if TYPE_CHECKING:
    from kato_engine.rewrites.prolog.predicates import PrologClass


class Rewriting:
    """The programs of a class, without starter code, at four depths. Each is made when first asked for."""

    def __init__(self, class_: Class, respelled: Sequence[Program] | None = None) -> None:
        self._class = class_
        self._notes = [Notes() for _ in class_.submissions]
        self._tidy = cache(tidy)
        self.respelled = respell_class(class_) if respelled is None else list(respelled)
        self._asp: list[Program] = []
        self._prolog: list[Program] = []
        for submission, program in zip(class_.submissions, self.respelled, strict=True):
            paths = _prolog_paths(submission)
            self._asp.append(
                [each for each in program if each.origin.path not in paths] if paths else program
            )
            self._prolog.append([each for each in program if each.origin.path in paths] if paths else [])

    @property
    def inputs(self) -> frozenset[Signature]:
        """The predicates that the class takes as given."""
        return self._vocabulary.inputs

    @cached_property
    @collector_paused()
    def unpadded(self) -> list[Program]:
        """Without the literals and rules that do nothing. Helpers are still in place."""
        return (
            list(map(add, self._unpadded_asp, self._prolog_class.unpadded))
            if any(self._prolog)
            else self._unpadded_asp
        )

    @cached_property
    @collector_paused()
    def tidied(self) -> list[Program]:
        """Also without aliases and helpers that are used once, and with the usual names and orders."""
        return self._restructured(False, [Notes() for _ in self._notes])

    @cached_property
    @collector_paused()
    def rewritten(self) -> list[Program]:
        """After every step: with all helpers unfolded and all tuples unpacked."""
        return self._restructured(True, self._notes)

    @cached_property
    def statements(self) -> tuple[tuple[Statement, ...], ...]:
        """The rewritten rules, each with the place of a typed statement."""
        return tuple(
            tuple([Statement(clause.rule, *clause.origin[1:]) for clause in program])
            for program in self.rewritten
        )

    def disguises(self, index: int) -> list[Disguise]:
        """What was undone in the submission with this index, in the order of its text."""
        rewritten = self.rewritten[index]
        return self._notes[index].disguises(self._class.submissions[index], rewritten)

    def disguises_between(
        self, a: int, b: int, renaming: Mapping[Predicate, Predicate]
    ) -> tuple[list[Disguise], list[Disguise]]:
        """What tells each of two submissions from the other: its disguises, less those that both have.

        `renaming` takes predicates of a to those of b, as the matcher found it on the rewritten rules.
        """
        first, second = (
            Side(
                self._class.submissions[at],
                self.disguises(at),
                self.unpadded[at],
                self.rewritten[at],
                self._notes[at],
            )
            for at in (a, b)
        )
        return disguises_between(first, second, renaming)

    @cached_property
    def _unpadded_asp(self) -> list[Program]:
        programs = list(map(drop_padding, self._asp, self._vocabularies, self._notes))
        return drop_dead_rules(programs, self._vocabulary, self._notes)

    @cached_property
    def _with_values(self) -> list[Program]:
        return fill_in_constants(self._class, self._unpadded_asp)

    def _restructured(self, deep: bool, notes: Sequence[Notes]) -> list[Program]:
        programs = []
        for program, vocabulary, own_notes in zip(self._with_values, self._vocabularies, notes, strict=True):
            settled = {id(each.rule) for each in program}
            program = merge_guesses(merge_bounds(program))
            if deep:
                program = unpack_arguments(program, vocabulary, own_notes)
            program = unfold_aliases(program, vocabulary, self._vocabulary.holders, own_notes)
            program = unfold_helpers(program, vocabulary, own_notes, every=deep)
            program = merge_guesses(merge_bounds(drop_padding(program, vocabulary, own_notes, settled)))
            programs.append(merge_costs([Clause(self._tidy(each.rule), *each[1:]) for each in program]))
        programs, fixed = merge_ranges(programs), self._vocabulary.fixed
        if any(self._prolog):
            programs = list(map(add, programs, self._prolog_class.restructured(deep, notes)))
            fixed |= self._prolog_class.public
        return align_constants(self._class, align_arguments(programs, fixed, notes), notes)

    @cached_property
    def _prolog_class(self) -> "PrologClass":
        from kato_engine.rewrites.prolog.predicates import PrologClass

        return PrologClass(self._class, self._prolog, self._notes)

    @cached_property
    def _vocabulary(self) -> ClassVocabulary:
        return ClassVocabulary(self._class, self._asp)

    @cached_property
    def _vocabularies(self) -> list[Vocabulary]:
        return [self._vocabulary.of(index) for index in range(len(self.respelled))]


def rewrite_class(
    class_: Class, respelled: Sequence[Program] | None = None
) -> tuple[tuple[Statement, ...], ...]:
    """The rewritten rules of each submission, without starter code."""
    return Rewriting(class_, respelled).statements


@collector_paused()
def respell_class(class_: Class) -> list[Program]:
    """Only the first step, which looks at one rule at a time."""

    @cache
    def respelled(typed: Rule, is_prolog: bool) -> list[tuple[Rule, list[Signature], list[Signature]]]:
        rules = [typed] if is_prolog else respell(without_neutral_arithmetic(typed))
        return [(rule, *wiring_of(rule)) for rule in rules]

    return [
        [
            Clause(rule, statement, defines, uses)
            for statement in submission.own_statements
            for rule, defines, uses in respelled(statement.rule, statement.path in paths)
        ]
        for submission, paths in zip(class_.submissions, map(_prolog_paths, class_.submissions), strict=True)
    ]


def _prolog_paths(submission: Submission) -> set[str]:
    """The files whose clauses are run by resolution, so that no step for answer sets is sound for them."""
    files = submission.files
    return {file.path for file in files if dialect_named(file.dialect).semantics is Semantics.RESOLUTION}
