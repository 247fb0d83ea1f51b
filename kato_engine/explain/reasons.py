"""A few plain sentences about what a pair shares. They name nobody and claim nothing about who copied."""

from collections.abc import Iterator, Sequence

from kato_engine.base.wording import counted
from kato_engine.model.report import Match, SharedComment

_MOST_COMMENT_LINES = 3


def reasons(
    matches: Sequence[Match],
    comments: Sequence[SharedComment],
    class_size: int | None,
) -> list[str]:
    """Without the size of the class, nothing is said about rarity."""
    full = list({(match.a.path, match.a.span): match for match in matches if match.full}.values())
    return [*_shared_rules(full, class_size), *_shared_comments(comments)]


def _shared_rules(full: Sequence[Match], class_size: int | None) -> Iterator[str]:
    if not full:
        yield "No whole rule is the same in both."
        return
    if class_size is None or class_size == 2:
        yield f"{counted(len(full), 'rule is', 'rules are')} the same in both."
        return
    alone = sum(len(match.holders) == 2 for match in full)
    common = sum(match.common for match in full)
    others = [len(match.holders) for match in full if len(match.holders) > 2 and not match.common]
    if alone:
        yield f"{counted(alone, 'rule occurs', 'rules occur')} in these two submissions and no other."
    if others:
        more = "more " if alone else ""
        holders = str(min(others)) if min(others) == max(others) else f"{min(others)} to {max(others)}"
        rules = counted(len(others), f"{more}shared rule occurs", f"{more}shared rules each occur")
        yield f"{rules} in {holders} of the {class_size:,} submissions."
    if common:
        more = "more " if alone or others else ""
        rules = counted(common, f"{more}shared rule is", f"{more}shared rules are")
        yield f"{rules} common in this class, which says little."


def _shared_comments(comments: Sequence[SharedComment]) -> Iterator[str]:
    if not comments:
        return
    rarest = sorted(comments, key=lambda comment: comment.holders)[:_MOST_COMMENT_LINES]
    lines = "; ".join(f"{comment.line_a} and {comment.line_b}" for comment in rarest)
    such_as = "such as " if len(comments) > len(rarest) else ""
    yield f"{counted(len(comments), 'comment is', 'comments are')} the same, {such_as}on lines {lines}."
