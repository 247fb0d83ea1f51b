"""Finds the rules that say no more than another does."""

from collections.abc import Hashable, Sequence, Set

from kato_engine.rewrites.arithmetic import is_test
from kato_engine.rewrites.claims import Claim
from kato_engine.rewrites.outlines import Outline, outline
from kato_engine.rewrites.program import Program
from kato_engine.rewrites.proving import Binding, Prover, matches
from kato_engine.rewrites.walk import single_head


def subsumed(program: Program, group: Sequence[int], prover: Prover, done: Set[int]) -> set[int]:
    """The rules of the group that can go. Those whose id is in `done` have been compared already."""
    gone: set[int] = set()
    facts: dict[Hashable, int] = {}
    for index in group:
        head = None if program[index].rule.body else single_head(program[index].rule)
        if head and facts.setdefault(head[:-1], index) != index:
            gone.add(index)
    if len(facts) + len(gone) == len(group):
        return gone
    uses = {index: set(program[index].uses) for index in group if index not in gone}
    fresh = {index: used for index, used in uses.items() if id(program[index].rule) not in done}
    outlines: dict[int, Outline] = {}
    # The longer and the later go first, so that of two equal rules the first stays.
    for _, index in sorted([(len(program[index].rule.body), index) for index in uses], reverse=True):
        own = uses[index]
        for other, used in (uses if index in fresh else fresh).items():
            if not used <= own or other == index or other in gone:
                continue
            general = outlines.get(other) or outlines.setdefault(other, outline(program[other].rule))
            special = outlines.get(index) or outlines.setdefault(index, outline(program[index].rule))
            # A symbol or a test that only a guarantee could supply is rare, and looking for one is slow.
            if not general.words <= special.words or general.asks_more_than(special):
                continue
            if _subsumes(general, special, prover):
                gone.add(index)
                break
    return gone


def _subsumes(general: Outline, special: Outline, prover: Prover) -> bool:
    binding: Binding = {}
    own, other, length = general.conclusion, special.conclusion, len(general.rule.body)
    covered = own and other and len(general.goals) == length and matches(own, other, binding)
    if covered and prover.follows(general.goals, special.known, binding, by_rules=False):
        return True
    if length != len(special.rule.body) or (covered and all(map(_is_matched_directly, general.goals))):
        return False
    # What is left has parts that the prover cannot match, such as aggregates.
    return general.is_same_rule(special)


def _is_matched_directly(literal: Claim) -> bool:
    if literal.has_predicate:
        return not literal.atom.has_range
    return is_test(literal.atom) and literal.name != "="
