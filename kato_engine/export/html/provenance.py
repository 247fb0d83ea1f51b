"""What a reader needs to repeat a run: the settings and the files' hashes."""

import hashlib
from collections.abc import Iterable, Sequence
from pathlib import PurePath
from typing import NamedTuple

from kato_engine.base.wording import counted
from kato_engine.export.html.audience import Audience
from kato_engine.model.techniques import LETTER_NAMES, letters_of
from kato_engine.run import Run

_MOST_HASHES = 6


class Provenance(NamedTuple):
    settings: list[tuple[str, str]]
    hashes: list[tuple[str, str, str]]  # (whose, file, SHA-256)


def provenance(run: Run, audience: Audience, members: Sequence[str]) -> Provenance:
    """Lists the settings and hashes. In a short document, many files get one hash a submission."""
    files = [
        (
            audience.label(member),
            [
                (f"{audience.path(member, file.path)} ({file.dialect})", file.sha256)
                for file in run.summary.submissions[run.index_of(member)].files
            ],
        )
        for member in members
    ]
    starter = [
        (
            f"file {number}" if audience.hides_comments else audience.prose(PurePath(file.path).name),
            hashlib.sha256(file.data).hexdigest(),
        )
        for number, file in enumerate(run.handin.starter, 1)
    ]
    files.append(("Starter code", starter))
    if not run.options.full and sum(len(own) for _, own in files) > _MOST_HASHES:
        files = [(whose, [_joined(sha for _, sha in own)] if len(own) > 1 else own) for whose, own in files]
    files.append(("Whole class", [_joined(f.sha256 for each in run.summary.submissions for f in each.files)]))
    hashes = [(whose, name, sha256) for whose, own in files for name, sha256 in own]
    return Provenance([(name, value) for name, value in _settings(run, audience) if value], hashes)


def _joined(hashes: Iterable[str]) -> tuple[str, str]:
    """Describes and computes one hash for several files."""
    lines = [f"{sha256}\n" for sha256 in sorted(hashes)]
    return f"{counted(len(lines), 'file')} together", hashlib.sha256("".join(lines).encode()).hexdigest()


def _settings(run: Run, audience: Audience) -> list[tuple[str, str]]:
    """Lists the settings that change results. People and folders are counted, not named."""
    options, ranking = run.options, run.ranking

    def listed(texts: Iterable[str], separator: str = ", ") -> str:
        return separator.join(map(audience.prose, texts))

    def count(things: Sequence[object], noun: str) -> str:
        return counted(len(things), noun) if things else ""

    last = ranking.techniques[-1]
    undone = ", ".join(name.lower() for letter, name in LETTER_NAMES.items() if letter in letters_of(last))
    flagging = (
        f"evidence of at least {ranking.cut:g}"
        if ranking.threshold is None
        else f"similarity under {last} of at least {ranking.threshold:g}"
    )
    earlier = [submission for submission in run.summary.submissions if submission.earlier_year]
    handed_out = (
        count(options.handed_out, "item") if audience.hides_comments else listed(options.handed_out, "\n")
    )
    return [
        ("Techniques", f"{','.join(ranking.techniques)} (the last uses: {undone or 'none'})"),
        ("Other tests", ",".join(options.tests) or "none"),
        ("Flagged from", flagging),
        ("Pairs tested rule by rule", f"{ranking.tested:,} of {ranking.pair_count:,}"),
        ("Dialect", options.dialect or "detected for each file"),
        ("Exercise", listed([options.exercise or ""])),
        ("Files of the exercise", listed(dict(options.exercises).get(options.exercise or "", ()))),
        ("Files included", listed(options.include)),
        ("Files excluded", listed(options.exclude)),
        ("Starter code", count(run.handin.starter, "file") or "none given"),
        ("Marked as handed out", handed_out),
        ("From earlier years", count(earlier, "submission")),
        ("Known sources", count(run.summary.references, "reference")),
        ("Left out as staff", count(options.staff, "submission")),
        ("Allowed to work together", count(options.teams, "team")),
    ]
