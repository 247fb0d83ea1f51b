"""Shares a pair's evidence out among the matches and comments that are shown."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from kato_engine.model.grounds import Grounds, Place, Share
from kato_engine.model.report import LEAST_LINKED, Match, SharedComment
from kato_engine.model.submissions import Submission
from kato_engine.rewrites.program import Program


def went_into(program: Program) -> dict[Place, list[Place]]:
    """Finds, for each typed statement that r dissolved, the statements whose rules took it in."""
    takers = defaultdict(list)
    for clause in program:
        for source in clause.sources:
            origin = clause.origin
            takers[Place(source.path, source.line, source.span)].append(
                Place(origin.path, origin.line, origin.span)
            )
    return takers


def weighted_matches(
    matches: Sequence[Match], grounds: Grounds, dissolved: Sequence[Mapping[Place, Sequence[Place]]]
) -> tuple[Match, ...]:
    """Gives each match half of the shares of its two rules. `dissolved` is `went_into` of either side."""
    weights = [0.0] * len(matches)
    for side, shares in enumerate((grounds.shares_a, grounds.shares_b)):
        best: dict[Place, list[int]] = defaultdict(list)
        shown: dict[Place, list[int]] = defaultdict(list)  # by the other side's rule
        for at, match in enumerate(matches):
            own, other = (match.b, match.a) if side else (match.a, match.b)
            shown[other.place].append(at)
            if own.best or not other.best:
                best[own.place].append(at)
        for share in shares:
            takers = [at for place in dissolved[side].get(share.place, ()) for at in best[place]]
            found = [] if share.is_comment else best[share.place] or takers or shown[share.partner]
            for at in found:
                weights[at] += share.share / 2 / len(found)
    return tuple(replace(match, weight=weight) for match, weight in zip(matches, weights, strict=True))


def weighted_comments(
    equal: Iterable[SharedComment], grounds: Grounds, a: Submission
) -> tuple[SharedComment, ...]:
    """Gives the equal comments their shares, and adds those that share only some of their wording."""
    comments = {(each.path_a, each.line_a): each for each in equal}
    texts = {(file.path, each.span): each.text.strip() for file in a.files for each in file.comments}
    from_b = (share._replace(place=share.partner, partner=share.place) for share in grounds.shares_b)
    for share in (*grounds.shares_a, *from_b):
        if share.is_comment:
            known = comments.get(share.place[:2]) or _comment(
                share, texts[share.place.path, share.place.span]
            )
            comments[share.place[:2]] = known._replace(weight=known.weight + share.share / 2)
    return tuple(comment for _, comment in sorted(comments.items()))


def _comment(share: Share, text: str) -> SharedComment:
    return SharedComment(
        text, *share.place[:2], *share.partner[:2], 2 + len(share.ring) + len(share.outsiders)
    )


def summing_to_one(
    matches: Sequence[Match], comments: Sequence[SharedComment]
) -> tuple[tuple[Match, ...], tuple[SharedComment, ...]]:
    """Scales the weights. Where nothing unusual is shared, the real matches count by how alike they are."""
    if not any(match.weight for match in matches) and not any(comment.weight for comment in comments):
        linked = any(match.strength >= LEAST_LINKED for match in matches)
        least = LEAST_LINKED if linked else 0
        matches = [replace(match, weight=match.strength * (match.strength >= least)) for match in matches]
    total = sum(match.weight for match in matches) + sum(comment.weight for comment in comments) or 1
    return (
        tuple(replace(match, weight=match.weight / total) for match in matches),
        tuple(comment._replace(weight=comment.weight / total) for comment in comments),
    )
