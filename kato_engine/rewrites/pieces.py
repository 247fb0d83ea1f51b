"""Sorts a submission's clauses by the steps that apply to them. A file that many hold is sorted once."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from kato_engine.model.rules import Literal
from kato_engine.model.submissions import Submission
from kato_engine.rewrites.program import Clause, Program, Signature
from kato_engine.syntax import Semantics, dialect_named

_MOST_FACTS = 100  # of one predicate; more are a table of data, which no step looks into
_LARGEST_INSTANCE = 300  # facts in a file of nothing else; with more, all its predicates are tables
SAMPLE_FACTS = 30  # of a table in one file


class Pieces(NamedTuple):
    """One submission's clauses."""

    asp: Program
    prolog: Program
    data: list[Program]  # the tables' facts, by file
    samples: Program  # the first of those
    abridged: Program  # all but the tables' later facts, in typed order
    tables: frozenset[Signature]


class _File(NamedTuple):
    rules: Program
    data: Program
    samples: Program
    abridged: Program


def pieces_of(submissions: Sequence[Submission], programs: Sequence[Sequence[Program]]) -> list[Pieces]:
    """Takes the clauses of each file of each submission. Equal files must share one list."""
    facts: dict[int, Counter[Signature]] = {}
    parted: dict[tuple[int, frozenset[Signature]], _File] = {}

    def tables_in(files: Sequence[Program]) -> frozenset[Signature]:
        total: Counter[Signature] = Counter()
        in_instances: set[Signature] = set()
        for file in files if sum(map(len, files)) > _MOST_FACTS else ():
            if id(file) not in facts:
                facts[id(file)] = Counter(each.defines[0] for each in file if _is_data(each))
            total.update(facts[id(file)])
            if facts[id(file)].total() == len(file) > _LARGEST_INSTANCE:
                in_instances.update(facts[id(file)])
        return frozenset(in_instances.union(each for each, count in total.items() if count > _MOST_FACTS))

    def pieces(submission: Submission, files: Sequence[Program]) -> Pieces:
        found = Pieces([], [], [], [], [], tables_in(files))
        for source, file in zip(submission.files, files, strict=True):
            if (key := (id(file), found.tables)) not in parted:
                parted[key] = _parted(file, found.tables)
            rules, data, samples, abridged = parted[key]
            (found.prolog if is_prolog(source.dialect) else found.asp).extend(rules)
            found.data.append(data)
            found.samples.extend(samples)
            found.abridged.extend(abridged)
        return found

    return list(map(pieces, submissions, programs))


def is_prolog(dialect: str) -> bool:
    """Whether its clauses are run by resolution, so that no step for answer sets is sound for them."""
    return dialect_named(dialect).semantics is Semantics.RESOLUTION


def _parted(clauses: Program, tables: frozenset[Signature]) -> _File:
    if not tables:
        return _File(clauses, [], [], clauses)
    file, seen = _File([], [], [], []), dict.fromkeys(tables, 0)
    for clause in clauses:
        if _is_data(clause) and (signature := clause.defines[0]) in tables:
            file.data.append(clause)
            seen[signature] += 1
            if seen[signature] > SAMPLE_FACTS:
                continue
            file.samples.append(clause)
        else:
            file.rules.append(clause)
        file.abridged.append(clause)
    return file


def _is_data(clause: Clause) -> bool:
    return (
        not clause.uses
        and len(clause.defines) == 1
        and not clause.rule.body
        and type(clause.rule.head[0]) is Literal
    )
