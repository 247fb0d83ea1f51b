"""Says who could not be checked, and which of the files that were not read are equal."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from kato_engine.intake import classifying
from kato_engine.intake.students import some_of
from kato_engine.model.skipped import SkipKind, Skipped
from kato_engine.model.submissions import SourceFile, Submission

_FEW_RULES = 3  # beyond facts and starter code; with fewer, the real program is likely to be elsewhere
MOST_NAMED = 6


def why_not_checked(files: Sequence[SourceFile], skipped: Sequence[Skipped]) -> str:
    """Says which real part of a submission could not be read, or gives nothing. It names no file."""
    kinds = {entry.kind for entry in skipped}
    if kinds & {SkipKind.UNREADABLE, SkipKind.TOO_LARGE}:
        return "a file that may hold the program could not be read"
    if broken := sum(classifying.broken_characters(file, False)[0] for file in files if file.problems):
        own = (
            s.span
            for file in files
            for s in file.statements
            if not s.starter and not classifying.is_fact(s.rule)
        )
        if broken > sum(end - start for start, end in own):
            return "most of the program could not be parsed"
    has_script = any(d.name == "#script" and not d.starter for file in files for d in file.directives)
    has_script &= not any(file.path.endswith(":script") for file in files)  # its rules were found
    if not has_script and not kinds & {SkipKind.OPAQUE, SkipKind.OTHER_CODE}:
        return ""
    rules = (
        s for file in files for s in file.statements if not s.starter and not classifying.is_fact(s.rule)
    )
    found = len(list(islice(rules, _FEW_RULES)))
    if found == _FEW_RULES:
        return ""
    if has_script or SkipKind.OTHER_CODE in kinds:
        return f"it has {'hardly any' if found else 'no'} rules, beside code in another language"
    return f"it has {'hardly any' if found else 'no'} rules, beside a file that may show the program"


def notices(
    submissions: Sequence[Submission], skipped: Sequence[Skipped], handed_out: Collection[str]
) -> Iterator[str]:
    """Names the unread files that matter: large ones, equal ones and others. `handed_out` holds checksums."""
    if facts := [entry.path for entry in skipped if entry.kind is SkipKind.MANY_FACTS]:
        yield (
            "Files of nothing but more than 20,000 facts are compared by checksum alone: "
            f"{some_of(facts, MOST_NAMED)}. "
            "Use --all-facts to read them."
        )
    by_id = {submission.id: submission for submission in submissions}
    yield from _on_short_programs(by_id, skipped)
    groups: dict[str, dict[str, Skipped]] = defaultdict(dict)
    for entry in skipped:
        if entry.sha256 and entry.sha256 not in handed_out and entry.submission in by_id:
            groups[entry.sha256].setdefault(entry.submission, entry)
    told: set[tuple[str, ...]] = set()
    for group in groups.values():
        holders = [by_id[id_] for id_ in group]
        if len(group) < 2 or all(holder.archive for holder in holders) or tuple(group) in told:
            continue
        if len(group) > max(MOST_NAMED, len(by_id) / 2) and not any(h.not_checked for h in holders):
            continue  # such as the sheet or a picture that came with the assignment
        told.add(tuple(group))
        yield (
            f"A file that was not read is identical in {some_of(list(group), MOST_NAMED)}. "
            f"These are equal byte for byte: {some_of([entry.path for entry in group.values()], MOST_NAMED)}."
        )


def _on_short_programs(by_id: dict[str, Submission], skipped: Sequence[Skipped]) -> Iterator[str]:
    """Names those whose program may go on in a document or picture, though they have enough to be checked."""
    unread = [entry for entry in skipped if entry.kind is SkipKind.OPAQUE and entry.submission in by_id]
    sizes = {
        id_: sum(not s.starter and not classifying.is_fact(s.rule) for f in one.files for s in f.statements)
        for id_, one in (by_id.items() if unread else ())
        if not one.archive and not one.not_checked
    }
    ordered = sorted(sizes.values()) or [0]
    half = (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 4  # of the median
    short = {e.submission: e.path for e in reversed(unread) if sizes.get(e.submission, half) < half}
    if short:
        yield (
            f"Part of the work of {some_of(sorted(short), MOST_NAMED)} may lie in a file that was not read, "
            f"such as {short[min(short)]}. "
            "What was read has less than half as many rules as is usual in this class."
        )
