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
    return [*_shared_rules(full, class_size), *_disguises(full), *_shared_comments(comments)]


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


def _disguises(full: Sequence[Match]) -> Iterator[str]:
    """Only whole matches count: between unrelated programs, a search still finds something to rename."""
    predicates = {pair for match in full for pair in match.predicates}
    if predicates:
        renamed = counted(len(predicates), "predicate has another name", "predicates have other names")
        yield f"In the shared rules, {renamed}."
    parts = []
    if count := sum(bool(match.variables) for match in full):
        parts.append(counted(count, "has other variable names", "have other variable names"))
    # A rule that first matches at a higher level may respell one too.
    if count := sum(match.first_level == "t3" for match in full):
        parts.append(f"at least {counted(count, 'respells a built-in', 'respell a built-in')}")
    if count := sum(match.first_level == "t5" for match in full):
        parts.append(counted(count, "is rewritten", "are rewritten"))
    if parts:
        yield f"Of the shared rules, {', '.join(parts[:-1]) + ' and ' * (len(parts) > 1)}{parts[-1]}."


def _shared_comments(comments: Sequence[SharedComment]) -> Iterator[str]:
    if not comments:
        return
    rarest = sorted(comments, key=lambda comment: comment.holders)[:_MOST_COMMENT_LINES]
    lines = "; ".join(f"{comment.line_a} and {comment.line_b}" for comment in rarest)
    such_as = "such as " if len(comments) > len(rarest) else ""
    yield f"{counted(len(comments), 'comment is', 'comments are')} the same, {such_as}on lines {lines}."
