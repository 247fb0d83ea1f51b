"""Apportions one pair's evidence to the statements and comments that the two share."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import Indices
from kato_engine.evidence.material import Role
from kato_engine.evidence.oddities import oddities
from kato_engine.evidence.overlap import View
from kato_engine.evidence.parts import Sort
from kato_engine.evidence.prose import Passage
from kato_engine.evidence.same_files import LoneFile
from kato_engine.evidence.second_sources import Rest
from kato_engine.evidence.traits import Description, Traced
from kato_engine.evidence.twins import key_of
from kato_engine.evidence.weighing import Evidence, cell
from kato_engine.model.grounds import Grounds, Place, Share, Standing
from kato_engine.rewrites.program import Clause

_NEARLY_ALL = 0.9
_MOST_PLACES = 8  # of one trait; what stands in more places does not tell which is whose partner


class _Trait(NamedTuple):
    """A trait that both have."""

    weight: float
    holders: Indices
    is_comment: bool
    places: tuple[list[Place], list[Place]]  # in a and in b


def grounds_of(evidence: Evidence, a: int, b: int) -> Grounds:
    """Says what the evidence of the pair of submissions a and b rests on."""
    measures = evidence.measures(*cell(a, b))
    lead = measures.lead.item()
    by_wording = 1 - measures.by_rules.item() / lead if lead else 0.0
    both = Description(evidence.describer, [a, b])
    # The first look is nearest to the text, so it explains a pair unless another finds clearly more.
    looks = np.flatnonzero(measures.by_look >= _NEARLY_ALL * measures.by_rules).tolist()
    look = looks[0] if looks else 0
    view = evidence.looks[look]
    rules = _shared(view, both.look(look), a)
    pair, paths, first = (min(a, b), max(a, b)), None, None
    file, twins = evidence.lone_files.get(pair), set()
    if file and _rests_on(file, measures.by_rules.item(), bool(looks), evidence.constants.cut):
        paths = file.paths[a], file.paths[b]
    elif not looks and evidence.subprograms.evidence_of(a, b) >= measures.by_rules.item():
        rules = [*_of_twins(rules, evidence, a, b)]
        twins = {(each.places[0][0], each.places[1][0]) for each in rules}
    elif not looks:
        first = evidence.second_sources[pair].first
        rules = [each for each in rules if first not in each.holders]
    wording = _shared(evidence.wording, both.wording(), a)
    if paths:
        rules, wording = [*_within(rules, paths)] or rules, [*_within(wording, paths)] or wording
    traits = [*_scaled(rules, 1 - by_wording), *_scaled(wording, by_wording)]
    company = _company(evidence, a, b)
    mates = set(np.flatnonzero(np.isin(evidence.party, evidence.party[[a, b]])).tolist()) - {a, b}
    shares_a, shares_b = (tuple(_shares(traits, side, {a, b}, company)) for side in (0, 1))
    same = evidence.identical == evidence.identical[a]
    return Grounds(
        shares_a=shares_a,
        shares_b=shares_b,
        standing_a=_standing(evidence, view, a, b, company, first),
        standing_b=_standing(evidence, view, b, a, company, first),
        oddities=oddities(evidence, a, b, company, with_wording=by_wording > 0),
        by_wording=by_wording,
        ring=tuple(sorted(company - mates)) if len(company - mates) > 2 else (),
        mates=tuple(sorted(mates)),
        identical=tuple(np.flatnonzero(same).tolist()) if same[b] else (),
        in_side_file=_in_side_file(evidence, a, shares_a) and _in_side_file(evidence, b, shares_b),
        shared_set_aside=tuple(_shared_set_aside(evidence, a, b)),
        class_size=evidence.class_size,
        certainty=evidence.certainty,
        same_file=paths,
        first_source=first,
        subprogram=tuple(sorted(twins)),
    )


def _rests_on(file: LoneFile, by_rules: float, a_look_explains: bool, cut: float) -> bool:
    """Says whether one file, and not the whole programs, accounts for a pair's evidence."""
    if a_look_explains:
        return by_rules < cut <= file.lead  # only the file's wording takes the pair to the cut
    return file.by_rules >= by_rules


def _company(evidence: Evidence, a: int, b: int) -> set[int]:
    """Gives the pair, their rings and teams, and everyone who reaches the cut with both."""
    group = evidence.groups.of
    with_both = evidence.reach_the_cut(np.array(sorted((a, b)))).all(axis=0)
    return set(np.flatnonzero(np.isin(group, group[[a, b]]) | with_both).tolist())


def _shared(view: View, sorts: Sequence[Traced], a: int) -> list[_Trait]:
    """Lists the traits of one view that a and its partner have, in an order that is the same on every run."""
    traits = []
    holders_of = view.holdings.holders.of_one
    for one in sorts:
        sides = one.traits.holder == a, one.traits.holder != a
        hashes = np.intersect1d(*(one.traits.hash[side] for side in sides))
        found, bundles, sizes = view.holdings.find(hashes)
        wanted = np.isin(one.traits.hash, hashes[found])
        places = [_places(one, wanted & side) for side in sides]
        weights = sizes * view.rarity[bundles]
        traits += [
            _Trait(weight, holders_of(bundle), one.sort is Sort.COMMENT, (places[0][key], places[1][key]))
            for key, bundle, weight in zip(
                hashes[found].tolist(), bundles.tolist(), weights.tolist(), strict=True
            )
            if weight > 0
        ]
    return traits


def _within(traits: Sequence[_Trait], paths: tuple[str, str]) -> Iterator[_Trait]:
    """Keeps the traits that the two have in these files, with their places there."""
    for trait in traits:
        first, second = (
            [each for each in places if each.path == path]
            for places, path in zip(trait.places, paths, strict=True)
        )
        if first and second:
            yield trait._replace(places=(first, second))


def _of_twins(traits: Sequence[_Trait], evidence: Evidence, a: int, b: int) -> Iterator[_Trait]:
    """Divides the worth of the twins in the pair's subprogram among the rare traits that they share."""
    group, worth = evidence.groups.of, evidence.subprograms.rules_of(a, b)
    common = defaultdict(list)
    for trait in traits:
        if len(set(group[trait.holders].tolist())) <= evidence.constants.few:
            for in_a, in_b in product(*(sorted(set(each))[:_MOST_PLACES] for each in trait.places)):
                if (key_of(in_a), key_of(in_b)) in worth:
                    common[in_a, in_b].append(trait._replace(places=([in_a], [in_b])))
    for in_a, in_b in sorted(common):
        yield from _scaled(common[in_a, in_b], worth[key_of(in_a), key_of(in_b)])


def _places(traced: Traced, wanted: NDArray[np.bool_]) -> dict[int, list[Place]]:
    """Gives the typed statements or comments that each wanted trait comes from."""
    sources = traced.place[wanted].tolist()
    typed = {each: _typed(traced.places[each]) for each in set(sources)}
    places: defaultdict[int, list[Place]] = defaultdict(list)
    for key, place in zip(traced.traits.hash[wanted].tolist(), sources, strict=True):
        places[key] += typed[place]
    return places


def _typed(source: Clause | Passage) -> list[Place]:
    typed = [source] if isinstance(source, Passage) else [source.origin, *source.sources]
    return [Place(each.path, each.line, each.span) for each in typed]


def _scaled(traits: Sequence[_Trait], total: float) -> list[_Trait]:
    weight = sum(each.weight for each in traits)
    return [each._replace(weight=each.weight / weight * total) for each in traits if total > 0]


def _shares(traits: Sequence[_Trait], side: int, pair: set[int], company: set[int]) -> Iterator[Share]:
    """A trait's weight is divided equally among the places that have it."""
    held_at: defaultdict[tuple[Place, bool], list[tuple[Indices, float]]] = defaultdict(list)
    partners: defaultdict[Place, defaultdict[Place, float]] = defaultdict(lambda: defaultdict(float))
    for trait in traits:
        own, others = trait.places[side], trait.places[1 - side]
        for place in own:
            held_at[place, trait.is_comment].append((trait.holders, trait.weight / len(own)))
            for other in sorted(others)[:_MOST_PLACES]:
                partners[place][other] += trait.weight / len(own) / len(others)
    totals = {key: sum(weight for _, weight in parts) for key, parts in held_at.items()}
    for (place, is_comment), total in sorted(totals.items(), key=lambda item: (-round(item[1], 9), item[0])):
        holders, weights = zip(*held_at[place, is_comment], strict=True)
        held = np.bincount(np.concatenate(holders), np.repeat(weights, [*map(len, holders)]))
        others_ = set(np.flatnonzero(held >= _NEARLY_ALL * total).tolist()) - pair
        partner = min(partners[place], key=lambda other: (-round(partners[place][other], 9), other))
        ring, outsiders = sorted(others_ & company), sorted(others_ - company)
        yield Share(place, total, is_comment, partner, tuple(ring), tuple(outsiders))


def _standing(
    evidence: Evidence, view: View, one: int, partner: int, company: set[int], without: int | None
) -> Standing:
    if without is None:
        weights, weight = view.shared(np.array([one]))[0], view.totals[one].item()
    else:
        weights, weight = Rest(view, evidence.groups, evidence.constants.neighbours).shared(one, without)
    shared = np.minimum(weights / weight, 1)
    return Standing(weight, shared[partner].item(), np.delete(shared, list(company)).max(initial=0).item())


def _in_side_file(evidence: Evidence, one: int, shares: Sequence[Share]) -> bool:
    """Says whether most of the shares lie in files that are not the answer, or are a small part of it."""
    everyone = evidence.describer.material.roles
    roles = everyone[one]
    rules = Counter(each.path for each in evidence.submissions[one].own_statements)
    answer = {path: rules[path] for path, role in roles.items() if role is Role.ANSWER}
    main = {path for path, count in answer.items() if 2 * count >= max(answer.values())}
    # A file that most of the class hands in, each in a version of their own, answers an exercise.
    main |= {path for path in answer if 2 * sum(path in own for own in everyone) > max(len(everyone), 4)}
    return sum(each.share for each in shares if each.place.path not in main) > 1 / 2


def _shared_set_aside(evidence: Evidence, a: int, b: int) -> Iterator[tuple[str, str]]:
    """Pairs off the files that do not count and have most of their statements in common."""
    first, second = (
        {
            file.path: {"".join(file.text[slice(*each.span)].split()) for each in file.statements[:100]}
            for file in evidence.submissions[at].files
            if file.path in evidence.describer.material.set_aside[at]
        }
        for at in (a, b)
    )
    for path, texts in first.items():
        best = max(second, key=lambda other: len(texts & second[other]), default=None)
        if best is not None and 2 * len(texts & second[best]) > len(texts):
            yield path, best
