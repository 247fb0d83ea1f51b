"""What the class tells about the predicates of each submission: which are given, and which are the answer.

A submission alone cannot say whether a predicate that it never defines is the assignment's input or a guard
that is always false. In doubt it is input.
"""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kato_engine.model.rules import QUERY, WEAK, WEAK_DLV, Directive, Kind, Statement, Term
from kato_engine.model.submissions import Class, SourceFile, split_place
from kato_engine.rewrites.memo import per_term
from kato_engine.rewrites.program import Program, Signature, derivable, positive_uses, wiring_of
from kato_engine.rewrites.walk import is_fact, single_head, terms_of

PLAIN_KEYWORDS = ("", WEAK, WEAK_DLV, QUERY)
_INPUT_OF = 0.1  # the share of the class that makes an undefined predicate, or a #program part, the course's
_FEWEST_LAYERED = 3
_SHARED_BY = 0.25
_NAME = re.compile(r"(?<![#\w'])[A-Za-z_][\w']*")
_WORD = re.compile(r"[A-Za-z_]\w*")
_SCRIPTS = ("#script", "#begin_lua")
_DEFINE_NOTHING = ("#show", "#hide", "#const", "#defined", "#program", "#include", "#heuristic", "#project")
# clingo's incremental mode and telingo ground these parts without a script.
_BUILT_IN_PARTS = frozenset(("base", "step", "check", "initial", "dynamic", "always", "final"))
_HOST_SUFFIXES = (".py", ".ipynb", ".lua", ".java", ".c", ".cc", ".cpp", ".rs", ".js", ".sh")


class ProgramPart(NamedTuple):
    name: str
    stepwise: bool  # grounded again and again, with other values for its constants


class Vocabulary(NamedTuple):
    """What is known about the predicates of one submission."""

    open: frozenset[Signature] = frozenset()  # may get atoms from outside the submission's rules
    stepwise: frozenset[Signature] = frozenset()  # defined in a stepwise part, or in K
    fixed: frozenset[Signature] = frozenset()  # starter code mentions them
    outputs: frozenset[Signature] = frozenset()  # shown; if nothing is, the answer that the class gives
    constants: frozenset[str] = frozenset()  # #const or the command line may replace them
    parts: frozenset[tuple[str, int]] = frozenset()  # path and offset of the statements in stepwise parts
    ungrounded: frozenset[tuple[str, int]] = frozenset()  # likewise, of those that nothing could ground


class ClassVocabulary:
    def __init__(self, class_: Class, programs: Sequence[Program]) -> None:
        self._class, self._programs = class_, programs
        self._defined = [{each for clause in program for each in clause.defines} for program in programs]
        self._used = [{each for clause in program for each in clause.uses} for program in programs]
        self._undefined = [
            used - _founded(program) for used, program in zip(self._used, programs, strict=True)
        ]
        self._parts = [_parts_in(submission.files) for submission in class_.submissions]
        self._shown = [names_in_directives(self.directives(at), "#show") for at in range(len(programs))]

        size = len(programs)
        self.holders = _counted(map(set.union, self._defined, self._used))
        self.shared = {each for each, count in self.holders.items() if count >= max(2, _SHARED_BY * size)}
        self._given, self.fixed = starter_predicates(class_)
        self._lacking = _counted(self._undefined)
        self._with_rules = sum(map(bool, programs))
        self._often_lacking = [each for each in self._lacking.items() if 2 * each[1] >= self._with_rules - 1]
        self._enough = max(2, _INPUT_OF * size)
        derived = _counted(
            {each for clause in program if not is_fact(clause.rule) for each in clause.defines} - undefined
            for program, undefined in zip(programs, self._undefined, strict=True)
        )
        # Those who include an instance define the input by facts.
        self._maybe_inputs = {
            each for each in self._lacking if self.holders[each] - derived[each] >= self._enough
        }
        self.inputs = frozenset(
            each
            for each in self._maybe_inputs
            if self._lacking[each] >= _SHARED_BY * self.holders[each] and self._lacking[each] >= self._enough
        )
        unused = _counted(map(set.difference, self._defined, self._used))
        shown_by = Counter(name for names in self._shown for name in names)
        self.shown = {each for each in self.holders if 2 * shown_by[each[0]] >= size}
        self._outputs = self.shown | {each for each in self.shared if 2 * unused[each] > size}
        self._part_holders = Counter(name for parts in self._parts for name, _ in {*parts.values()})

    def directives(self, index: int) -> list[Directive]:
        return [each for file in self._files(index) for each in file.directives]

    def of(self, index: int, tables: frozenset[Signature]) -> Vocabulary:
        """What is known of one submission. `tables` are its predicates whose facts were set aside."""
        program, parts = self._programs[index], self._parts[index]
        mentioned = self._defined[index] | self._used[index]
        unread = self._names_in_unread_text(index)
        idle = {part for part in {*parts.values()} if not self._may_be_grounded(part.name, index, unread)}
        steps = {place for place, part in parts.items() if part.stepwise and part not in idle}
        stepwise: set[Signature] = set()
        for clause in program:
            if clause.rule.keyword not in PLAIN_KEYWORDS:
                stepwise.update(clause.defines + clause.uses)
            elif steps and place_of(clause.origin) in steps:
                stepwise.update(clause.defines)
        # telingo writes the previous and the next state with a prime.
        named = {each for each in mentioned if each[0] in unread or (steps and "'" in each[0])}
        given = (
            (mentioned & self.inputs) | self._given | stepwise | named | (self.fixed - self._defined[index])
        )
        given |= tables
        broken = self._names_in_broken_text(index)
        given |= {each for each in self._undefined[index] if each[0] in broken}
        usual = self._usual_inputs(index)
        given |= (usual & mentioned) | (self._maybe_inputs & self._undefined[index])
        return Vocabulary(
            frozenset(given | self._doubtful(index, self._undefined[index] - given, usual)),
            frozenset(stepwise),
            self.fixed | tables,
            frozenset(
                {each for each in mentioned if each[0] in self._shown[index]} or mentioned & self._outputs
            ),
            frozenset(names_in_directives(self.directives(index), "#const") | _computed_in(program)),
            frozenset(steps),
            frozenset(place for place, part in parts.items() if part in idle),
        )

    def _usual_inputs(self, index: int) -> set[Signature]:
        """The predicates that half of the other submissions leave undefined."""
        own, others = self._undefined[index], max(1, self._with_rules - 1)
        return {each for each, count in self._often_lacking if 2 * (count - (each in own)) >= others}

    def _doubtful(self, index: int, private: set[Signature], usual: set[Signature]) -> set[Signature]:
        """Those of the undefined predicates that may be input, of its own or under another name."""
        if not private or self._with_rules < 2:
            return private
        missing = usual - self._defined[index] - self._used[index]
        own_formats = not usual and 2 * (sum(map(bool, self._undefined)) - 1) >= self._with_rules - 1
        if 2 * len(missing) > len(usual) or own_formats:
            return private
        lacking, extra = (Counter(arity for _, arity in each) for each in (missing, private))
        return {each for each in private if extra[each[1]] <= lacking[each[1]]} | self._built_on(
            index, private
        )

    def _built_on(self, index: int, private: set[Signature]) -> set[Signature]:
        """Those of the predicates on which a real part of the program rests.

        That is a part which guesses, is shown, or has several layers, and would be lost without them.
        """
        rules = [clause for clause in self._programs[index] if clause.uses]
        given = self._used[index] - self._defined[index] | self._undefined[index]
        lost = self._defined[index] - derivable(self._programs[index], given - private) - private
        if all(not private.union(lost).isdisjoint(positive_uses(clause.rule)) for clause in rules):
            return private
        guessed = {each for clause in rules if not single_head(clause.rule) for each in clause.defines}
        shown = any(name in self._shown[index] for name, _ in lost)
        # Padding has a rule or two for each empty predicate; a program builds one predicate on another.
        layered = {
            each for clause in rules if lost.intersection(clause.uses) for each in clause.defines
        } & lost
        if not shown and guessed.isdisjoint(lost) and len(layered) < _FEWEST_LAYERED:
            return set()
        parts = (clause for clause in rules if not lost.isdisjoint(clause.defines + clause.uses))
        return private.intersection(each for clause in parts for each in clause.uses)

    def _files(self, index: int) -> tuple[SourceFile, ...]:
        return (*self._class.submissions[index].files, *self._class.starter)

    def _names_in_unread_text(self, index: int) -> set[str]:
        """The words in scripts, and in the heads of #external and its like."""
        texts = (
            each.text if each.name in _SCRIPTS else each.text.partition(":")[0]
            for each in self.directives(index)
            if each.name not in _DEFINE_NOTHING
        )
        return {name for text in texts for name in _WORD.findall(text)}

    def _names_in_broken_text(self, index: int) -> set[str]:
        """The words in the statements that could not be parsed."""
        files = self._files(index)
        texts = (file.text[slice(*each.span)] for file in files for each in file.problems)
        return {name for text in texts for name in _WORD.findall(text)}

    def _may_be_grounded(self, part: str, index: int, unread: set[str]) -> bool:
        if part in _BUILT_IN_PARTS or part in unread or self._part_holders[part] >= self._enough:
            return True
        given = [each for file in self._class.starter for each in file.directives]
        if part in names_in_directives(given, "#program"):
            return True
        own = self._class.submissions[index].id
        paths = [each.path for each in self._class.skipped if each.submission == own]
        paths += [split_place(file.path)[0] for file in self._files(index)]
        return any(path.endswith(_HOST_SUFFIXES) for path in paths)


def place_of(statement: Statement) -> tuple[str, int]:
    return statement.path, statement.span.start


def names_in_directives(directives: Iterable[Directive], *kinds: str) -> set[str]:
    return {name for each in directives if each.name in kinds for name in _NAME.findall(each.text)}


def _counted(sets: Iterable[set[Signature]]) -> Counter[Signature]:
    return Counter(signature for each in sets for signature in each)


def _computed_in(program: Program) -> set[str]:
    """The constants that stand where only a number makes sense."""
    terms = set().union(*[terms_of(clause.rule) for clause in program])
    numeric = [each for each in terms if each.kind is Kind.COMPARISON or each.has_operation]
    return set().union(*map(_computed_with, numeric))


@per_term
def _computed_with(term: Term) -> tuple[str, ...]:
    numeric = term.kind is Kind.OPERATION or (term.kind is Kind.COMPARISON and "<" in term.name)
    names: list[str] = []
    for each in term.arguments:
        if numeric and each.is_symbol:
            names.append(each.name)
        names += _computed_with(each)
    return tuple(names)


def _founded(program: Program) -> set[Signature]:
    """The predicates that have a rule which does not build on them, as edge(X,Y) :- edge(Y,X) does."""
    return {
        each
        for clause in program
        for each in clause.defines
        if each not in clause.uses or each not in positive_uses(clause.rule)
    }


def _parts_in(files: Iterable[SourceFile]) -> dict[tuple[str, int], ProgramPart]:
    """The #program part of each statement that is not in `base`."""
    parts = {}
    for file in files:
        headings = [each for each in file.directives if each.name == "#program"]
        starts = [each.span.start for each in headings]
        opened = [None, *(_part_opened_by(each) for each in headings)]
        for statement in file.statements if headings else ():
            if part := opened[bisect(starts, statement.span.start)]:
                parts[place_of(statement)] = part
    return parts


def _part_opened_by(heading: Directive) -> ProgramPart | None:
    name, *parameters = _NAME.findall(heading.text) or ["base"]
    if name == "base" and not parameters:
        return None
    return ProgramPart(name, bool(parameters) or name in _BUILT_IN_PARTS)


def starter_predicates(class_: Class) -> tuple[frozenset[Signature], frozenset[Signature]]:
    """The predicates that starter code defines, and all that it mentions."""
    wirings = [wiring_of(rule) for rule in class_.starter_rules]
    defined = frozenset(each for defines, _ in wirings for each in defines)
    return defined, defined.union(*(uses for _, uses in wirings))
