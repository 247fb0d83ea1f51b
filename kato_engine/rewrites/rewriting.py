"""The steps of technique r in their order, for a whole class."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

from kato_engine.base.gc_pause import collector_paused
from kato_engine.model.disguises import Disguise
from kato_engine.model.rules import Aggregate, Kind, Literal, Predicate, Rule, Statement
from kato_engine.model.submissions import Class, SourceFile, Submission
from kato_engine.rewrites.aliases import unfold_aliases
from kato_engine.rewrites.arguments import align_arguments
from kato_engine.rewrites.constants import align_constants, fill_in_constants
from kato_engine.rewrites.dead_rules import drop_dead_rules
from kato_engine.rewrites.equations import without_neutral_arithmetic
from kato_engine.rewrites.idle_rules import drop_padding
from kato_engine.rewrites.merging import merge_bounds, merge_costs, merge_guesses, merge_ranges
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.pairs import Side, disguises_between
from kato_engine.rewrites.program import Clause, Program, Signature, changed, wiring_of
from kato_engine.rewrites.spelling import respell, with_instances_apart
from kato_engine.rewrites.splitting import split_rules
from kato_engine.rewrites.tuples import unpack_arguments
from kato_engine.rewrites.unfolding import unfold_helpers
from kato_engine.rewrites.variables import tidy
from kato_engine.rewrites.vocabulary import ClassVocabulary, Vocabulary
from kato_engine.syntax import Semantics, dialect_named

if TYPE_CHECKING:
    from kato_engine.rewrites.prolog.predicates import PrologClass

_MOST_FACTS = 100  # of one predicate; more are a table of data, which no step looks into


class _Pieces(NamedTuple):
    """One submission's rules, by the steps that apply to them."""

    asp: Program
    prolog: Program
    data: Program
    tables: set[Signature]  # the predicates of `data`


class Rewriting:
    """The programs of a class, without starter code, at four depths. Each is made when first asked for.

    `respelled` has one spelling for each rule; the others build on it.
    """

    def __init__(self, class_: Class, respelled: Sequence[Program] | None = None) -> None:
        self._class = class_
        self._notes = [Notes() for _ in class_.submissions]
        self._later_notes = {deep: [Notes(each) for each in self._notes] for deep in (False, True)}
        self._tidy = cache(tidy)
        self.respelled = respell_class(class_) if respelled is None else list(respelled)
        self._pieces = list(map(_pieces_of, class_.submissions, self.respelled))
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
    @collector_paused()
    def tidied(self) -> list[Program]:
        """Also without aliases and helpers that are used once, and with the usual names and orders."""
        return self._restructured(deep=False)

    @cached_property
    @collector_paused()
    def rewritten(self) -> list[Program]:
        """After every step: with all helpers unfolded and all tuples unpacked."""
        return self._restructured(deep=True)

    @cached_property
    def statements(self) -> tuple[tuple[Statement, ...], ...]:
        """The rewritten rules, each with the place of a typed statement."""
        return statements_of(self.rewritten)

    def restructured(self, deep: bool) -> list[Program]:
        """`rewritten` if deep, else `tidied`."""
        return self.rewritten if deep else self.tidied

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

    def _restructured(self, deep: bool) -> list[Program]:
        notes = self._later_notes[deep]
        programs = merge_ranges([self._restructured_asp(index, deep) for index in range(len(notes))])
        fixed = self._vocabulary.fixed.union(*(each.tables for each in self._pieces))
        if self._has_prolog:
            programs = _joined(programs, self._prolog.restructured(deep, notes))
            fixed |= self._prolog.public
        return self._with_data(align_constants(self._class, align_arguments(programs, fixed, notes), notes))

    def _restructured_asp(self, index: int, deep: bool) -> Program:
        """Takes the steps that need no other submission."""
        program, vocabulary = self._with_values[index], self._vocabularies[index]
        notes, settled = self._later_notes[deep][index], self._unpadded_asp[index]
        program = merge_guesses(merge_bounds(program))
        if deep:
            program = unpack_arguments(program, vocabulary, notes)
        program = unfold_aliases(program, vocabulary, self._vocabulary.holders, notes)
        if deep:
            program = split_rules(unfold_helpers(program, vocabulary, notes, every=True))
        # Without idle literals, a helper may be left with one use, and a count may become plain literals.
        for _ in range(2):
            if not deep:
                program = merge_bounds(unfold_helpers(program, vocabulary, notes, every=False))
            program = [
                self._tidied(each) if Aggregate in map(type, each.rule.body) else each for each in program
            ]
            program = settled = drop_padding(
                split_rules(program) if deep else program, vocabulary, notes, settled
            )
        return merge_costs([*map(self._tidied, merge_guesses(program))])

    def _tidied(self, clause: Clause) -> Clause:
        rule = self._tidy(clause.rule)
        return clause if rule == clause.rule else changed(clause, rule)

    def _with_data(self, programs: Sequence[Program]) -> list[Program]:
        return _joined(programs, [each.data for each in self._pieces])

    @cached_property
    def _unpadded_asp(self) -> list[Program]:
        typed = [each.asp for each in self._pieces]
        programs = list(map(drop_padding, typed, self._vocabularies, self._notes))
        return drop_dead_rules(programs, self._vocabulary, self._notes)

    @cached_property
    def _with_values(self) -> list[Program]:
        return fill_in_constants(self._class, self._unpadded_asp)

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


def rewrite_class(
    class_: Class, respelled: Sequence[Program] | None = None
) -> tuple[tuple[Statement, ...], ...]:
    """The rewritten rules of each submission, without starter code."""
    return Rewriting(class_, respelled).statements


def statements_of(programs: Sequence[Program]) -> tuple[tuple[Statement, ...], ...]:
    """Each rule as a statement, with the place of the typed one that it comes from."""
    return tuple(
        tuple([typed if rule is typed.rule else Statement(rule, *typed[1:]) for rule, typed, *_ in program])
        for program in programs
    )


@collector_paused()
def respell_class(class_: Class) -> list[Program]:
    """Only the first step, which looks at one rule at a time. Prolog's clauses stay as they were typed."""
    of_file: dict[int, Program] = {}  # equal files share their statements

    @cache
    def fact_wiring(signature: Signature) -> tuple[list[Signature], list[Signature]]:
        return [signature], []

    @cache
    def respelled(typed: Rule, dialect: str) -> list[tuple[Rule, list[Signature], list[Signature]]]:
        if dialect == "gringo3":
            typed = with_instances_apart(typed)
        rules = [typed] if _is_prolog(dialect) else respell(without_neutral_arithmetic(typed))
        return [(rule, *wiring_of(rule)) for rule in rules]

    def clauses(file: SourceFile) -> Program:
        if id(file.statements) not in of_file:
            program = of_file[id(file.statements)] = []
            for each in file.statements:
                if each.starter:
                    continue
                if fact := _flat_fact(each.rule):
                    program.append(Clause(each.rule, each, *fact_wiring(fact)))
                else:
                    program += [
                        Clause(rule, each, defines, uses)
                        for rule, defines, uses in respelled(each.rule, file.dialect)
                    ]
        return of_file[id(file.statements)]

    return [[clause for file in each.files for clause in clauses(file)] for each in class_.submissions]


def _flat_fact(rule: Rule) -> Signature | None:
    """The predicate of a fact without compound terms, which has no other spelling. Data is mostly such."""
    if rule.body or rule.keyword or len(rule.head) != 1:
        return None
    head = rule.head[0]
    if not isinstance(head, Literal) or head.nots or head.atom.kind is not Kind.SYMBOL:
        return None
    _, name, arguments = head.atom
    for term in arguments:
        if term.arguments:
            return None
    return name, len(arguments)


def _is_prolog(dialect: str) -> bool:
    """Whether its clauses are run by resolution, so that no step for answer sets is sound for them."""
    return dialect_named(dialect).semantics is Semantics.RESOLUTION


def _pieces_of(submission: Submission, program: Program) -> _Pieces:
    data: Program = []
    tables: set[Signature] = set()
    if len(program) > _MOST_FACTS:
        facts = Counter(each.defines[0] for each in program if _is_data(each))
        tables = {signature for signature, count in facts.items() if count > _MOST_FACTS}
    if tables:
        rules: Program = []
        for each in program:
            (data if _is_data(each) and each.defines[0] in tables else rules).append(each)
        program = rules
    paths = {file.path for file in submission.files if _is_prolog(file.dialect)}
    prolog = [each for each in program if each.origin.path in paths] if paths else []
    asp = [each for each in program if each.origin.path not in paths] if paths else program
    return _Pieces(asp, prolog, data, tables)


def _is_data(clause: Clause) -> bool:
    return (
        not clause.uses
        and len(clause.defines) == 1
        and not clause.rule.body
        and type(clause.rule.head[0]) is Literal
    )


def _joined(programs: Sequence[Program], others: Sequence[Program]) -> list[Program]:
    return [program + other if other else program for program, other in zip(programs, others, strict=True)]
