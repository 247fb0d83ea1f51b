"""The steps for Prolog in their order, and the one that leaves out predicates which nothing calls."""

import re
from collections import Counter
from collections.abc import Sequence, Set
from functools import cache

from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.rules import Kind, Rule
from kato_engine.model.submissions import Class
from kato_engine.rewrites.constants import constants_in
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.occurrences import rule_shapes
from kato_engine.rewrites.program import Program, Signature, changed, definitions_of, rested_on
from kato_engine.rewrites.prolog.clauses import only_prints, plain_clauses
from kato_engine.rewrites.prolog.helpers import unfold_helpers
from kato_engine.rewrites.prolog.library import with_library_predicates, without_maplist
from kato_engine.rewrites.tuples import drop_wrappers
from kato_engine.rewrites.vocabulary import starter_predicates
from kato_engine.rewrites.walk import literals_in

_ASKED_FOR = 0.6  # the share of the class that defines a predicate which the assignment asks for
_SHARED_BY = 0.25
_WORD = re.compile(r"[a-z]\w*")


class PrologClass:
    """The Prolog programs of a class, and what the class tells about their predicates."""

    def __init__(
        self,
        class_: Class,
        programs: Sequence[Program],
        tables: Sequence[Set[Signature]],
        notes: Sequence[Notes],
    ) -> None:
        self._class = class_
        self._plain = cache(plain_clauses)
        holders = Counter(each for program in programs for each in definitions_of(program))
        size = sum(map(bool, programs))
        given = starter_predicates(class_)[1]
        self.public = given | {each for each, count in holders.items() if count >= max(2, _ASKED_FOR * size)}
        self._shared = given | {each for each, count in holders.items() if count >= max(2, _SHARED_BY * size)}
        self._named = [
            self._named_in(index, program).union(tables[index]) for index, program in enumerate(programs)
        ]
        self.unpadded = self._without_dead_clauses(
            list(map(self._with_plain_clauses, programs, notes)), notes
        )

    def restructured(self, deep: bool, notes: Sequence[Notes]) -> list[Program]:
        """With the library's predicates for home-made ones, and without wrappers; `deep` for all helpers."""
        programs = []
        for program, named, own_notes in zip(self.unpadded, self._named, notes, strict=True):
            kept = self.public | named
            program = with_library_predicates(drop_wrappers(program, kept, own_notes), kept, own_notes)
            programs.append(
                unfold_helpers(without_maplist(program) if deep else program, kept, own_notes, deep)
            )
        return programs

    def _named_in(self, index: int, program: Program) -> set[Signature]:
        """The predicates that a directive or a term names, which may be called where no goal shows it."""
        files = (*self._class.submissions[index].files, *self._class.starter) if program else ()
        words = {word for file in files for each in file.directives for word in _WORD.findall(each.text)}
        words.update(constants_in(clause.rule for clause in program))
        return {each for each in definitions_of(program) if each[0] in words}

    def _with_plain_clauses(self, program: Program, notes: Notes) -> Program:
        tracers = frozenset(
            signature
            for signature, indices in definitions_of(program).items()
            if len(indices) == 1 and signature not in self.public and _is_tracer(program[indices[0]].rule)
        )
        plain: Program = []
        for clause in program:
            rules, removed = self._plain(clause.rule, tracers.intersection(clause.uses))
            if not rules:
                notes.rules(DisguiseKind.IDLE_RULE, [clause])
            notes.goals(removed, clause.origin)
            plain += [clause if rule is clause.rule else changed(clause, rule) for rule in rules]
        return plain

    def _without_dead_clauses(self, programs: Sequence[Program], notes: Sequence[Notes]) -> list[Program]:
        """Leaves out what nothing calls that the class has. In doubt a clause stays."""
        unused = [
            _unreached(program, self._shared | named)
            for program, named in zip(programs, self._named, strict=True)
        ]
        if not any(unused):
            return list(programs)
        shapes = rule_shapes([[clause.rule for clause in program] for program in programs])
        holders = Counter(shape for own in shapes for shape in set(own))
        kept = []
        for program, own, dead, own_notes in zip(programs, shapes, unused, notes, strict=True):
            # A predicate that another submission has too is part of what the two share.
            alone = {
                each
                for clause, shape in zip(program, own, strict=True)
                if holders[shape] == 1
                for each in clause.defines
            }
            dead = _unreached(program, definitions_of(program).keys() - (dead & alone)) if dead else dead
            gone = [clause for clause in program if dead.issuperset(clause.defines)]
            if 2 * len(gone) > len(program):
                dead, gone = set(), []
            own_notes.rules(DisguiseKind.DEAD_RULE, gone)
            kept.append([clause for clause in program if not dead.issuperset(clause.defines)])
        return kept


def _is_tracer(rule: Rule) -> bool:
    """Whether the clause only prints, whatever it is called with."""
    arguments = [each for each in literals_in(rule.head)[0].atom.arguments if each.kind is not Kind.ANONYMOUS]
    general = all(each.is_variable for each in arguments) and len({*arguments}) == len(arguments)
    return general and only_prints(rule)


def _unreached(program: Program, roots: Set[Signature]) -> set[Signature]:
    """The predicates that no root calls, not even through maplist or findall."""
    return definitions_of(program).keys() - rested_on(program, roots)
