"""What evidence looks at: the traits of each submission, in several views."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import Hashes, Indices, distinct_sum_by, hash_of, mix, numbered, sum_by
from kato_engine.model.rules import Comment, Rule
from kato_engine.model.submissions import SourceFile, Submission
from kato_engine.rewrites.occurrences import CONSTANT, NUMBER, PREDICATE, VARIABLE, Occurrences, batches
from kato_engine.rewrites.walk import single_head

_WORD = re.compile(r"\w+")
FEWEST_COMMENT_WORDS = 2


class Traits(NamedTuple):
    """One entry for each trait of each submission. A share below 1 means that it is one of several alike."""

    holder: Indices
    mark: Hashes
    share: NDArray[np.float64]


class RuleTraits(NamedTuple):
    rules: Traits
    variables: Traits  # each by all the places where it stands in its rule
    names: Traits
    facts: Traits
    literals: Indices  # for each submission, in its distinct rules other than facts


def is_fact(rule: Rule) -> bool:
    return not rule.body and single_head(rule) is not None


def rule_traits(programs: Sequence[Sequence[Rule]]) -> Traits:
    return _joined([_Batch(programs, batch).rules() for batch in batches(programs)])


def all_traits(programs: Sequence[Sequence[Rule]]) -> RuleTraits:
    found, literals = [], [np.zeros(0, np.intp)]
    for batch in batches(programs):
        part = _Batch(programs, batch)
        found.append((part.rules(), part.variables(), part.names(), part.facts()))
        literals.append(part.literals())
    rules, variables, names, facts = (_joined([each[view] for each in found]) for view in range(4))
    return RuleTraits(rules, variables, names, facts, np.concatenate(literals))


class _Batch:
    def __init__(self, programs: Sequence[Sequence[Rule]], batch: slice) -> None:
        self._batch = batch
        self._table = table = Occurrences(programs[batch])
        self._slots = mix(table.argument, table.path)
        self._is_fact = np.array([is_fact(rule) for each in programs[batch] for rule in each], np.bool_)
        # Renaming the constants, or changing the numbers, then spoils only one of a rule's two traits.
        self._with_numbers = table.whole_rules(table.describe(table.labels(NUMBER), self._slots)[1])
        self._with_constants = table.whole_rules(table.describe(table.labels(CONSTANT), self._slots)[1])
        self._verbatim = self._verbatim_rules()
        self._family, self._counted = self._families()

    def _verbatim_rules(self) -> Hashes:
        table = self._table
        literals = mix(table.place, sum_by(table.literal, mix(table.name, self._slots), len(table.rule)))
        return sum_by(table.rule, literals, table.rule_count)

    def _families(self) -> tuple[Indices, NDArray[np.bool_]]:
        """Rules that count as one between them, and the rules that are not repeats.

        A family is the cases of one definition from the same predicates, or constraints that differ only in
        numbers, or all the facts. That covers tables and the variants of a rule in several drafts.
        """
        table = self._table
        atoms = np.flatnonzero(table.is_predicate)
        predicates = mix(table.predicate[atoms], table.defines[atoms])
        family = distinct_sum_by(table.rule[atoms], predicates, table.rule_count)
        has_head = np.bincount(table.rule[table.defines], minlength=table.rule_count) > 0
        family = np.where(has_head, family, mix(family, self._with_constants))
        family = mix(table.program_of_rule, np.where(self._is_fact, 0, family))
        counted = np.zeros(table.rule_count, np.bool_)
        counted[numbered(mix(family, self._with_numbers, self._with_constants))[1]] = True
        return numbered(family)[0], counted

    def _traits(self, rules: Indices, marks: Hashes) -> Traits:
        """A trait's share is the part of its family that has it."""
        once = numbered(mix(rules, marks))[1]
        once = once[self._counted[rules[once]]]
        rules, marks = rules[once], marks[once]
        alike = numbered(mix(self._family[rules], marks))[0]
        shares = np.bincount(alike)[alike] / np.bincount(self._family[self._counted])[self._family[rules]]
        holders = self._table.program_of_rule[rules] + self._batch.start
        traits, firsts = numbered(mix(holders, marks))
        largest = np.zeros(len(firsts))
        np.maximum.at(largest, traits, shares)
        return Traits(holders[firsts], marks[firsts], largest)

    def _whole(self, rules: Indices, marks: Hashes) -> Traits:
        holders = self._table.program_of_rule[rules] + self._batch.start
        once = numbered(mix(holders, marks))[1]
        return Traits(holders[once], marks[once], np.ones(len(once)))

    def rules(self) -> Traits:
        rules = np.tile(np.arange(self._table.rule_count), 2)
        traits = self._traits(rules, np.concatenate([self._with_numbers, mix(self._with_constants)]))
        return traits._replace(share=traits.share / 2)

    def variables(self) -> Traits:
        table = self._table
        leaves, numbers = table.variables
        # Blind to the order of arguments, which technique r can restore only in a close copy.
        slots = mix(np.where(table.is_predicate[table.literal], 0, table.argument), table.path)
        alone = table.describe(table.labels(CONSTANT), slots)[0]
        roles = sum_by(numbers, mix(alone[table.literal[leaves]], slots[leaves]), len(leaves))
        return self._traits(table.rule[table.literal[leaves]], roles[numbers])

    def names(self) -> Traits:
        table = self._table
        named = np.isin(table.sort, (PREDICATE, VARIABLE)) & ~self._is_fact[table.rule[table.literal]]
        rules = np.flatnonzero(~self._is_fact)
        names = self._whole(table.rule[table.literal[named]], table.name[named])
        return _joined([names, self._traits(rules, self._verbatim[rules])])

    def facts(self) -> Traits:
        rules = np.flatnonzero(self._is_fact)
        return self._whole(rules, self._verbatim[rules])

    def literals(self) -> Indices:
        table = self._table
        counted = (self._counted & ~self._is_fact)[table.rule]
        return np.bincount(table.program[counted], minlength=self._batch.stop - self._batch.start)


def _joined(parts: Sequence[Traits]) -> Traits:
    empty = Traits(np.zeros(0, np.intp), np.zeros(0, np.uint64), np.zeros(0))
    return Traits(*(np.concatenate(column) for column in zip(empty, *parts, strict=True)))


def comments_of(submission: Submission) -> Iterator[tuple[str, SourceFile, Comment]]:
    """Each comment that says something and was not handed out, under a key of its words."""
    for file in submission.files:
        for comment in file.comments:
            words = _WORD.findall(comment.text.casefold())
            if len(words) >= FEWEST_COMMENT_WORDS and not comment.starter:
                yield " ".join(words), file, comment


def slips_of(submission: Submission) -> set[str]:
    """The statements that could not be parsed, without white space."""
    texts = (file.text[slice(*problem.span)] for file in submission.files for problem in file.problems)
    return {"".join(text.split()) for text in texts} - {""}


def prose_traits(submissions: Sequence[Submission]) -> Traits:
    """Comments and slips. The comments of a file of facts came with the data, and are left out."""
    holders: list[int] = []
    marks: list[int] = []
    for index, submission in enumerate(submissions):
        data = {
            file.path
            for file in submission.files
            if file.statements and all(is_fact(each.rule) for each in file.statements)
        }
        texts = {key for key, file, _ in comments_of(submission) if file.path not in data}
        texts |= slips_of(submission)
        holders += [index] * len(texts)
        marks += map(hash_of, sorted(texts))
    return Traits(np.array(holders, np.intp), np.array(marks, np.uint64), np.ones(len(marks)))
