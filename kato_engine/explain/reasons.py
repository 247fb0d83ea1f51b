"""Says in at most three plain sentences why a pair is flagged, or why not.

The sentences name nobody, quote no comment, and claim nothing about who copied.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from kato_engine.base.wording import counted, percent
from kato_engine.model.grounds import Grounds, Oddity, OddityKind, Place, Standing
from kato_engine.model.ranking import Caveat, Ranking
from kato_engine.model.report import LEAST_LINKED, Match, Reason, SharedComment
from kato_engine.model.submissions import Submission

MOST_REASONS = 3
_MOST_PLACES = 12
_MOST_QUOTED, _LONGEST_QUOTED = 2, 30
_SHORTEST_FORMULA = 6  # a reader would not believe that P-1 is an oddity
_CAVEATS = {
    Caveat.TEAM: "The two are team mates, who may work together.",
    Caveat.SAME_STUDENT: "Both are the work of one student, in different years.",
    Caveat.SAME_REFERENCE: "Both are flagged with the same reference, and share little beyond it.",
    Caveat.TOO_SHORT: "One of the programs is too short to tell a copy from chance.",
    Caveat.TOO_ORDINARY: "The two are alike, but too little of that is unusual in this class to flag them.",
    Caveat.SMALL_CLASS: "The two stand out, but in so small a class that may be chance.",
    Caveat.SHARED_DATA: "The two have data in common, such as an instance, but little of their own rules.",
    Caveat.NOT_CHECKED: "Much of one submission could not be read, so this pair has not been checked.",
    Caveat.SIDE_FILES: "The two have side files in common, which may be course material, but little else.",
}
_SIDE_FILE = "Most of what they share lies in a side file, which may be course material."
_ORDINARY = "Little of this is unusual, so two honest students may have written it alike."
_TINY_CLASS = "So small a class does not show whether honest students would write this alike."
_FEWEST_TO_COMPARE = 4  # the two, and their next two closest
_LITTLE_WEIGHT, _LITTLE_WORDING = 1.5, 0.1  # in rules, and as a share of the evidence
_SAME_FILE = "One whole file has the same rules in both, under any names. It is weighed apart from the rest."
_SUBPROGRAM = (
    "unusual rules are alike, and work together in the same way in both. "
    "This part is weighed apart from the rest."
)
_QUOTED = {
    OddityKind.FORMULA: "formula",
    OddityKind.CONSTANT: "number",
    OddityKind.NAME: "name",
    OddityKind.DATA: "fact",
}
_COUNTED = {
    OddityKind.COMMENT: ("the wording of", "comment"),
    OddityKind.SLIP: ("the same slip in", "statement"),
}


class Findings(NamedTuple):
    """All that is known about a pair in its class."""

    submissions: Sequence[Submission]
    pair: tuple[int, int]
    standing: Ranking  # of this pair alone
    grounds: Grounds
    matches: Sequence[Match]  # at the best level, with their weights
    ring: Sequence[int]  # the others who are named as their ring

    @property
    def lookalikes(self) -> set[int]:
        """Those whom evidence groups with one of two students, but who are not in a ring with them."""
        return self.students(self.grounds.ring) - {*self.ring} if self.reference is None else set()

    @property
    def company(self) -> set[int]:
        """The two, with their ring and their team mates."""
        return {*self.pair, *self.grounds.ring, *self.grounds.mates} - self.lookalikes

    @property
    def reference(self) -> int | None:
        """Which side of the pair is a reference, if one is."""
        return next((side for side, at in enumerate(self.pair) if self.submissions[at].is_reference), None)

    def students(self, indices: Iterable[int]) -> set[int]:
        """Leaves out the pair and the references."""
        return {at for at in indices if at not in self.pair and not self.submissions[at].is_reference}

    @property
    def nobody_else(self) -> str:
        if not (others := self.students(self.grounds.ring) - self.lookalikes):
            return "nobody but their team mates" if self.grounds.mates else "no other submission"
        if self.reference is None:
            return "nobody outside their ring" + " and teams" * bool(self.grounds.mates)
        are_flagged = others <= {*self.grounds.also_flagged}
        who = "flagged with the reference" if are_flagged else "grouped with the two"
        return f"nobody else, apart from {len(others):,} {who},"


def reasons(found: Findings) -> tuple[Reason, ...]:
    """Gives first what decides the flag, and then what weighs most."""
    grounds = found.grounds
    lead = [*_lead(found)]
    others = sorted((*_rules(found), *_oddities(found)), key=lambda each: -each[0])
    telling = [reason for at, (weight, reason) in enumerate(others) if weight >= 0 or at == 0]
    strongest = []
    if found.standing.flagged()[0] and not _lead_speaks_for_the_flag(grounds):
        strongest, telling = telling[:1], telling[1:]
    return tuple([*_standing(found), *strongest, *lead, *warnings(found), *telling][:MOST_REASONS])


def reasons_without_a_class(matches: Sequence[Match], comments: Sequence[SharedComment]) -> list[Reason]:
    """Says what two programs share, where nothing is known about what is rare."""
    full = _distinct(_the_same(matches, matches))
    rules = f"{counted(len(full), 'rule is', 'rules are')} the same in both."
    found = [_about(rules, full) if full else Reason("No whole rule is the same in both.")]
    if comments:
        lines = "; ".join(f"{comment.line_a} and {comment.line_b}" for comment in comments[:MOST_REASONS])
        such_as = "such as " if len(comments) > MOST_REASONS else ""
        found.append(
            Reason(
                f"{counted(len(comments), 'comment is', 'comments are')} the same, {such_as}on lines {lines}."
            )
        )
    return found


def _standing(found: Findings) -> Iterator[Reason]:
    """Says why the pair is not flagged, or that a threshold flags it."""
    standing = found.standing
    caveat, flagged = Caveat(int(standing.caveat[0])), standing.flagged()[0]
    if flagged and standing.threshold is not None:
        yield Reason(f"Their similarity reaches the threshold of {standing.threshold:.0%} that was set.")
    elif not flagged and caveat:
        yield Reason(_CAVEATS[caveat])
    elif not flagged and standing.threshold is None:
        yield Reason("The two do not stand out from the class enough to be flagged.")
    elif flagged and found.grounds.references:
        yield Reason("Both are flagged with the same reference, and they also share much that it lacks.")


def warnings(found: Findings) -> Iterator[Reason]:
    """Names the innocent explanations that the evidence leaves open."""
    grounds, one = found.grounds, found.grounds.standing_a
    if grounds.in_side_file:
        yield Reason(_SIDE_FILE, *_heaviest_places(grounds))
    elif found.standing.flagged()[0] and _rests_on_whole_programs(found):
        is_light = grounds.first_source is None and one.weight * one.in_partner < _LITTLE_WEIGHT
        if grounds.class_size < _FEWEST_TO_COMPARE and not any(each.is_comment for each in grounds.shares_a):
            yield Reason(_TINY_CLASS)
        elif is_light and grounds.by_wording < _LITTLE_WORDING:
            yield Reason(_ORDINARY)


def _rests_on_whole_programs(found: Findings) -> bool:
    """Says whether the evidence is the lead of two students' programs, with no reference in play."""
    grounds = found.grounds
    return not (_has_grounds_of_its_own(grounds) or grounds.references or found.reference is not None)


def _has_grounds_of_its_own(grounds: Grounds) -> bool:
    """Says whether the evidence rests on something other than the lead of the whole programs."""
    return bool(grounds.identical or grounds.same_file or grounds.subprogram)


def _clearer_standing(grounds: Grounds) -> Standing:
    return max(grounds.standing_a, grounds.standing_b, key=lambda each: each.in_partner - each.in_next)


def _lead_speaks_for_the_flag(grounds: Grounds) -> bool:
    """Is false where a third has as many of the rules, so that something else must have flagged the pair."""
    one = _clearer_standing(grounds)
    return _has_grounds_of_its_own(grounds) or one.in_partner > one.in_next


def _lead(found: Findings) -> Iterator[Reason]:
    grounds = found.grounds
    places = _heaviest_places(grounds)
    if grounds.identical:
        more = len(found.students(grounds.identical))
        others = f" So {'has' if more == 1 else 'have'} {counted(more, 'more submission')}." if more else ""
        places = places if places[0] else _about("", found.matches)[1:]
        same = "The two have the very same rules, and the same comments of their own."
        if found.reference is not None:
            same = "The submission has the very same rules and comments as the reference."
            others = f" So {'has' if more == 1 else 'have'} {more:,} more." if more else ""
        yield Reason(same + others, *places)
    elif grounds.same_file:
        yield Reason(_SAME_FILE, *places)
    elif grounds.subprogram:
        yield Reason(f"{len(grounds.subprogram)} {_SUBPROGRAM}", *zip(*grounds.subprogram, strict=True))
    elif grounds.shares_a:
        one = _clearer_standing(grounds)
        most = f"{math.ceil(one.in_next * 100 - 1e-6)}%"
        rest = f"more than {most}" if one.in_next else "any of it"
        if one.in_next >= one.in_partner:
            third = "a third" if found.reference is None else "another"
            comparison = f"but {third} submission has {percent(one.in_next)}"
        else:
            similar = counted(len(found.lookalikes), "similar program")
            apart = f", apart from {similar}," if found.lookalikes else ""
            comparison = f"while {found.nobody_else}{apart} has {rest}"
        whose, other = "one program", "the other"
        if found.reference is not None:
            is_reference = one is (grounds.standing_a, grounds.standing_b)[found.reference]
            whose, other = ("the reference", "the submission")[:: 1 if is_reference else -1]
        elif grounds.references:
            whose = "one program and not in a reference"
        of = "Of" if grounds.first_source is None else "Leaving aside what a close third submission has: of"
        shared = f"{of} what is unusual in {whose}, {percent(one.in_partner)} is in {other} too"
        yield Reason(f"{shared}, {comparison}.", *places)


def _heaviest_places(grounds: Grounds) -> tuple[tuple[Place, ...], tuple[Place, ...]]:
    shares = [each for each in grounds.shares_a if not each.is_comment][:_MOST_PLACES]
    return tuple(each.place for each in shares), tuple(each.partner for each in shares)


def _rules(found: Findings) -> Iterator[tuple[float, Reason]]:
    """Sums up the rules that only the pair has; failing those, a combination that only the pair has."""
    company = {found.submissions[index].id for index in found.company}
    linked = sorted((m for m in found.matches if m.strength >= LEAST_LINKED), key=lambda m: -m.weight)
    if found.grounds.references:  # what a reference accounts for is no reason
        beyond = {each.place for each in found.grounds.shares_a}
        linked = [match for match in linked if match.a.place in beyond]
    full = _distinct(_the_same(linked, found.matches))
    own = [match for match in full if company.issuperset(match.holders)]
    lookalikes = found.lookalikes
    unmatched = {
        each.place
        for each in found.grounds.shares_a
        if not each.outsiders and lookalikes.isdisjoint(each.ring)
    }
    alike = _distinct(
        match
        for match in linked
        if match.weight and not match.full and match.a.best == match.b.best and match.a.place in unmatched
        if company.issuperset((*match.a.holders, *match.b.holders))
    )
    same = f"{counted(len(full), 'rule is', 'rules are')} the same in both."
    if own:
        text = f"They share {counted(len(own), 'rule')} that {found.nobody_else} has."
        yield sum(match.weight for match in own), _about(text, own)
    elif len(full) > 1 and company.issuperset(set.intersection(*(set(match.holders) for match in full))):
        text = f"{same} Each occurs elsewhere, but {found.nobody_else} has them all."
        yield sum(match.weight for match in full), _about(text, full)
    elif full:
        rarest = min(len(match.holders) for match in full)
        size = sum(not each.is_reference for each in found.submissions)
        which = "It" if len(full) == 1 else "The rarest"
        text = f"{same} {which} is in {rarest:,} of {size:,} submissions."
        is_ordinary = all(match.common for match in full)  # and so said only for want of anything else
        yield -1 if is_ordinary else sum(match.weight for match in full) / 2, _about(text, full)
    if alike:
        rules = counted(len(alike), "edited rule still shares", "edited rules still share")
        text = f"{rules} a mix of details that {found.nobody_else} has."
        yield sum(match.weight for match in alike), _about(text, alike)


def _the_same(matches: Iterable[Match], everything: Sequence[Match]) -> Iterator[Match]:
    """Picks the full matches, except of a rule that r split and of which another part matches less well."""
    partly_a = {match.a.place for match in everything if match.a.best and match.a.similarity < 1}
    partly_b = {match.b.place for match in everything if match.b.best and match.b.similarity < 1}
    return (m for m in matches if m.full and m.a.place not in partly_a and m.b.place not in partly_b)


def _distinct(matches: Iterable[Match]) -> list[Match]:
    """Keeps the first match of each rule of either side."""
    kept, seen = [], set[tuple[int, Place]]()
    for match in matches:
        if seen.isdisjoint(places := {(0, match.a.place), (1, match.b.place)}):
            kept.append(match)
            seen |= places
    return kept


def _about(text: str, matches: Sequence[Match]) -> Reason:
    shown = matches[:_MOST_PLACES]
    return Reason(text, tuple(match.a.place for match in shown), tuple(match.b.place for match in shown))


def _oddities(found: Findings) -> Iterator[tuple[float, Reason]]:
    grounds, lookalikes = found.grounds, found.lookalikes
    oddities = [oddity for oddity in grounds.oddities if lookalikes.isdisjoint(oddity.holders)]
    quoted: dict[str, Oddity] = {}
    for oddity in oddities:
        is_short = oddity.kind in _QUOTED and len(oddity.text) <= _LONGEST_QUOTED
        is_trivial = oddity.kind is OddityKind.FORMULA and len(oddity.text) < _SHORTEST_FORMULA
        if (
            len(quoted) < _MOST_QUOTED
            and is_short
            and not is_trivial
            and not _stands_elsewhere(oddity, found)
        ):
            quoted.setdefault(oddity.text.removesuffix("."), oddity)
    parts, named = [], list(quoted.values())
    for kind, noun in _QUOTED.items():
        if texts := [f'"{text}"' for text, oddity in quoted.items() if oddity.kind is kind]:
            parts.append(f"the {noun}{'s' * (len(texts) > 1)} {' and '.join(texts)}")
    for kind, (words, noun) in _COUNTED.items():
        if of_kind := [oddity for oddity in oddities if oddity.kind is kind]:
            parts.append(f"{words} {counted(len(of_kind), noun)}")
            named += of_kind
    if parts:
        listed = ", and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))
        places = {
            oddity.a
            for oddity in named
            if oddity.kind in (OddityKind.FORMULA, OddityKind.CONSTANT, OddityKind.DATA)
        }
        weight = grounds.by_wording + sum(each.share for each in grounds.shares_a if each.place in places) / 2
        text = f"They share {listed}, which {found.nobody_else} has."
        yield weight, Reason(text, tuple(each.a for each in named), tuple(each.b for each in named))


def _stands_elsewhere(oddity: Oddity, found: Findings) -> bool:
    """Looks for the very text in the rest of the class, since evidence leaves some files out."""
    text, company = oddity.text.removesuffix("."), found.company
    word = re.compile(rf"(?<!\w){re.escape(text)}(?!\w)")
    return any(
        text in file.text and word.search(file.text)
        for index, submission in enumerate(found.submissions)
        if index not in company
        for file in submission.files
    )
