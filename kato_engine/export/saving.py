"""Picks out of a run what its .kato file may hold: the chosen pairs, their students and nobody else."""

import hashlib
import json
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from kato_engine.export.rows import PairRows
from kato_engine.model.columns import other_way
from kato_engine.model.options import Options
from kato_engine.model.ranking import Ranking
from kato_engine.model.setting import Use
from kato_engine.model.submissions import Class, ClassSummary, Handin, RawFile, RawSubmission, split_place
from kato_engine.model.verdicts import Entry, JudgedFiles
from kato_engine.names.pseudonyms import Mask
from kato_engine.saved_run.kato_file import SavedRun, write_saved_run
from kato_engine.store.snapshot import take_snapshot
from kato_engine.store.verdicts import Verdicts


class FinishedRun(Protocol):
    @property
    def options(self) -> Options: ...
    @property
    def handin(self) -> Handin: ...
    @property
    def class_(self) -> Class: ...
    @property
    def summary(self) -> ClassSummary: ...
    @property
    def ranking(self) -> Ranking: ...


def save_run(path: Path, run: FinishedRun, verdicts: Verdicts, rows: Sequence[int] | None = None) -> None:
    """Writes a run with its verdicts to a .kato file.

    With `rows` of the ranking, the file holds only those pairs and their submissions.
    """
    anonymous = run.options.anonymous
    pairs = PairRows(run.summary, run.ranking, verdicts, anonymous=anonymous, rows=rows)
    earlier = verdicts.reviewed.saved_run
    summary = _summary(pairs, run.summary.size)
    ids = {pairs.mask.real_id(submission.id) for submission in summary.submissions}
    holds_every_exercise = not (pairs.limited or anonymous or run.summary.exercise)
    entries = verdicts.entries_of_every_exercise() if holds_every_exercise else verdicts.entries()
    if pairs.limited:
        a, b = (side[pairs.rows].tolist() for side in (run.ranking.a, run.ranking.b))
        everyone = run.summary.submissions
        chosen = {(everyone[x].id, everyone[y].id) for x, y in zip(a, b, strict=True)}
        entries = [entry._replace(settings={}) for entry in entries if (entry.a, entry.b) in chosen]
    snapshot = verdicts.reviewed.sighting.snapshot
    saved = SavedRun(
        handin=_handin(run, ids),
        settings=_settings(run.options, pairs, ids),
        summary=summary,
        ranking=_ranking(pairs),
        verdicts=tuple(entries),
        class_id=verdicts.class_id,
        snapshot=snapshot.only(ids) if pairs.limited else snapshot,
        anonymous=anonymous or bool(earlier and earlier.anonymous),
    )
    write_saved_run(path, _anonymous(saved, run, pairs.mask, verdicts) if anonymous else saved)


def _summary(pairs: PairRows, class_size: int) -> ClassSummary:
    if not pairs.limited:
        return replace(pairs.summary, absent=class_size - replace(pairs.summary, absent=0).size)
    members = [pairs.summary.submissions[index] for index in pairs.members]
    ids = {submission.id for submission in members}
    submissions = tuple(replace(submission, owner=submission.owner.among(ids)) for submission in members)
    held = sum(not submission.is_reference for submission in members)
    notice = (
        f"This saved run holds {held:,} of the class's {class_size:,} submissions. "
        "Its scores are those of the whole class."
    )
    return replace(
        pairs.summary,
        submissions=submissions,
        skipped=tuple(skipped for skipped in pairs.summary.skipped if skipped.submission in ids),
        notices=(notice,) if held < class_size else (),
        suggested_exercises=(),
        mentioned=(),
        absent=class_size - held,
    )


def _handin(run: FinishedRun, ids: Collection[str]) -> Handin:
    submissions = []
    for raw in run.handin.submissions:
        if raw.id in ids:
            paths = [file.path for file in run.summary.submissions[run.summary.index_of[raw.id]].files]
            counted = {*paths, *(split_place(path)[0] for path in paths)}
            submissions.append(replace(raw, files=tuple(file for file in raw.files if file.path in counted)))
    return replace(run.handin, submissions=tuple(submissions))


def _ranking(pairs: PairRows) -> Ranking:
    rows = np.unique(pairs.rows)
    rows = rows[np.argsort(pairs.ranks[rows])]
    a, b, turned = pairs.sides(rows)
    whole = pairs.ranking
    tested = int(np.flatnonzero(rows < whole.tested).max(initial=-1)) + 1
    return replace(
        whole,
        a=np.searchsorted(pairs.members, a).astype(np.int32),
        b=np.searchsorted(pairs.members, b).astype(np.int32),
        evidence=whole.evidence[rows],
        caveat=whole.caveat[rows],
        tested=tested,
        scores={name: pairs.scores(name, rows[:tested], turned[:tested]) for name in whole.scores},
    )


def _settings(options: Options, pairs: PairRows, ids: Collection[str]) -> dict[str, Any]:
    settings = options.values(Use.SAVED)
    if options.exercise:  # the files of the others are not saved
        settings["exercises"] = tuple(entry for entry in options.exercises if entry[0] == options.exercise)
    if pairs.limited or options.anonymous:  # globs and lists may name people; the files are chosen already
        teams = (tuple(sorted(pairs.mask.id(id_) for id_ in team if id_ in ids)) for team in options.teams)
        settings |= {"staff": (), "exclude": (), "teams": tuple(sorted(t for t in teams if len(t) > 1))}
    if options.anonymous:  # what was handed out is saved with the starter code, without its comments
        exercises = ((options.exercise, ("*",)),) if options.exercise else ()
        settings |= {
            "include": (),
            "exercises": exercises,
            "handed_out": (),
        }
    return settings


def _anonymous(saved: SavedRun, run: FinishedRun, mask: Mask, verdicts: Verdicts) -> SavedRun:
    """Gives the saved run under pseudonyms.

    The result is a class of its own: no id, hash or path in it leads back to the real one.
    """
    raws = {}
    for submission in run.class_.submissions:
        shown = mask.id(submission.id)
        if shown in saved.summary.index_of:
            files = tuple(
                RawFile(mask.path(submission.id, f.path), mask.text(f).encode()) for f in submission.files
            )
            raws[shown] = RawSubmission(shown, shown, files, submission.archive)
    starter = tuple(
        RawFile(mask.path("", file.path), mask.text(file).encode()) for file in run.class_.starter
    )
    handin = Handin(saved.summary.name, tuple(raws[id_] for id_ in sorted(raws)), starter)
    hashes = {
        id_: {file.path: hashlib.sha256(file.data).hexdigest() for file in raw.files}
        for id_, raw in raws.items()
    }
    submissions = tuple(
        replace(s, files=tuple(file._replace(sha256=hashes[s.id][file.path]) for file in s.files))
        for s in saved.summary.submissions
    )

    def masked(entry: Entry) -> Entry:
        a, b = sorted((mask.id(entry.a), mask.id(entry.b)))
        turned = a != mask.id(entry.a)
        # The files of a stale verdict are not here to be masked, so it gets hashes that match nothing.
        stale = {"changed": "0" * 64} if verdicts.reviewed.is_stale(entry) else {}
        return entry._replace(
            uid=_derived(entry.uid, a, b),
            a=a,
            b=b,
            note=mask.free_text(entry.note),
            scores={name: entry.scores.get(other_way(name) if turned else name) for name in entry.scores},
            files_a=JudgedFiles(stale or hashes.get(a, {}), []),
            files_b=JudgedFiles(stale or hashes.get(b, {}), []),
            settings={},
        )

    return replace(
        saved,
        handin=handin,
        summary=replace(saved.summary, submissions=submissions),
        verdicts=tuple(map(masked, saved.verdicts)),
        class_id=anonymous_class_id(saved.class_id, mask),
        snapshot=take_snapshot(handin),
    )


def anonymous_class_id(class_id: str, mask: Mask) -> str:
    """Derives the id of a class's anonymous copy.

    Another key gives other pseudonyms, and so another class.
    """
    return _derived(class_id, mask.id(class_id))


def _derived(*parts: str) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]
