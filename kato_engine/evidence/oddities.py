"""Picks out what a reader can recognise among the traits that only a pair has."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kato_engine.base.hashes import hash_of
from kato_engine.evidence.overlap import View
from kato_engine.evidence.parts import Parts, Sort
from kato_engine.evidence.prose import comments_of, phrases, slips_of
from kato_engine.evidence.traits import trait_of
from kato_engine.evidence.weighing import Evidence
from kato_engine.model.grounds import Oddity, OddityKind, Place
from kato_engine.model.rules import Kind, Literal, Rule, Statement, Term
from kato_engine.rewrites.walk import is_fact, literals_in, parts_of, subterms
from kato_engine.syntax import render

_SHORTEST_NAME = 3  # X2 or Y1 may be rare, but only by chance
_PLAIN_NUMBERS = ("0", "1", "2")


class _Candidate(NamedTuple):
    kind: OddityKind
    text: str
    place: Place


def oddities(evidence: Evidence, a: int, b: int, company: set[int], with_wording: bool) -> tuple[Oddity, ...]:
    """Lists what a and b have and nobody outside their `company` has, heaviest first."""
    found: dict[tuple[OddityKind, Place, str], tuple[float, Oddity]] = {}
    sources = [(evidence.rules, _in_rules)] + [(evidence.wording, _in_wording)] * with_wording
    for view, candidates in sources:
        first, second = (dict(reversed([*candidates(evidence, at)])) for at in (a, b))
        for key, weight, holders in _held_only_by(view, sorted(first.keys() & second.keys()), company):
            kind, text, place = first[key]
            before = found.get((kind, place, text), (0.0,))[0]
            found[kind, place, text] = before + weight, Oddity(kind, text, place, second[key].place, holders)
    return tuple(
        each for _, each in sorted(found.values(), key=lambda item: (-item[0], item[1].a, item[1].text))
    )


def _held_only_by(
    view: View, keys: list[int], company: set[int]
) -> Iterator[tuple[int, float, tuple[int, ...]]]:
    places, bundles, sizes = view.holdings.find(np.array(keys, np.uint64))
    for place, bundle, size in zip(places.tolist(), bundles.tolist(), sizes.tolist(), strict=True):
        if company.issuperset(holders := tuple(view.holdings.holders.of_one(bundle).tolist())):
            yield keys[place], size, holders


def _statements(evidence: Evidence, index: int) -> list[Statement]:
    counted = evidence.describer.material.split(index, evidence.rewriting.respelled[index])[0]
    return list({id(each.origin): each.origin for each in counted}.values())


def _place(statement: Statement) -> Place:
    return Place(statement.path, statement.line, statement.span)


def _in_rules(evidence: Evidence, index: int) -> Iterator[tuple[int, _Candidate]]:
    """Gives the trait of each fact, number and formula. A term gets its trait as the argument of a fact."""
    dialects = {file.path: file.dialect for file in evidence.submissions[index].files}
    facts: list[tuple[Rule, _Candidate]] = []
    terms: list[tuple[Rule, _Candidate]] = []
    for statement in _statements(evidence, index):
        dialect, place = dialects.get(statement.path), _place(statement)
        if is_fact(statement.rule):
            facts.append(
                (statement.rule, _Candidate(OddityKind.DATA, render(statement.rule, dialect), place))
            )
            continue
        for term in (
            each for literal in literals_in(parts_of(statement.rule)) for each in literal.atom.arguments
        ):
            if term.kind is Kind.OPERATION or (term.kind is Kind.NUMBER and term.name not in _PLAIN_NUMBERS):
                fact = Rule((Literal(Term(Kind.SYMBOL, "f", (term,))),))
                kind = OddityKind.FORMULA if term.arguments else OddityKind.CONSTANT
                terms.append((fact, _Candidate(kind, render(fact, dialect)[len("f(") : -len(").")], place)))
    for sort, found in ((Sort.RULE, facts), (Sort.FORMULA, terms)):
        rules, hashes = Parts([rule for rule, _ in found]).traits(sort)
        for rule, key in zip(rules.tolist(), trait_of(sort, hashes).tolist(), strict=True):
            yield key, found[rule][1]


def _in_wording(evidence: Evidence, index: int) -> Iterator[tuple[int, _Candidate]]:
    """Gives the traits of each name, comment and slip."""
    submission, set_aside = evidence.submissions[index], evidence.describer.material.set_aside[index]
    names = [
        (hash_of(term.name), _Candidate(OddityKind.NAME, term.name, _place(statement)))
        for statement in _statements(evidence, index)
        for literal in literals_in(parts_of(statement.rule))
        for term in subterms(literal.atom)
        if term.kind in (Kind.SYMBOL, Kind.VARIABLE) and len(term.name) >= _SHORTEST_NAME
    ]
    comments = [
        (key, _Candidate(OddityKind.COMMENT, each.text, Place(each.path, each.line, each.span)))
        for each in comments_of(submission, set_aside)
        for key in phrases(each.key)
    ]
    slips = [
        (hash_of(each.key), _Candidate(OddityKind.SLIP, each.text, Place(each.path, each.line, each.span)))
        for each in slips_of(submission, set_aside)
    ]
    for sort, found in ((Sort.NAME, names), (Sort.COMMENT, comments), (Sort.SLIP, slips)):
        keys = trait_of(sort, np.array([key for key, _ in found], np.uint64)).tolist()
        yield from zip(keys, (each for _, each in found), strict=True)
