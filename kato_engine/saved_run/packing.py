"""Summaries and rankings inside a zip file, as JSON and bare numbers: nothing in it can run.

Reading trusts nothing, and raises one of MALFORMED where the content is not what was written.
"""

import json
import zipfile
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.json_values import texts, typed
from kato_engine.errors import OptionError
from kato_engine.model.owners import Owner
from kato_engine.model.ranking import HISTOGRAM_BINS, Caveat, Ranking
from kato_engine.model.rules import Problem, Span
from kato_engine.model.skipped import SkipKind
from kato_engine.model.submissions import ClassSummary, FileSummary, Skipped, SubmissionSummary
from kato_engine.model.techniques import letters_of

MALFORMED = (
    *(ValueError, LookupError, TypeError, AttributeError, OverflowError, OptionError),
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError),  # the last for encryption and deep nesting
)
MANIFEST = "manifest.json"
_ROW_COLUMNS = {"a": "<i4", "b": "<i4", "evidence": "<f8", "caveat": "u1"}


def write_member(packed: zipfile.ZipFile, name: str, data: bytes) -> None:
    """Adds a member to the zip file, without a date, so that equal content gives an equal file."""
    member = zipfile.ZipInfo(name)
    member.external_attr = 0o600 << 16
    packed.writestr(member, data, packed.compression, packed.compresslevel)


def read_member(packed: zipfile.ZipFile, name: str) -> bytes:
    member = packed.getinfo(name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{name} is packed in an unknown way")
    with packed.open(member) as stream:
        return stream.read(member.file_size + 1)  # unpacks no more than is declared, and checks the sum


def read_manifest(packed: zipfile.ZipFile) -> dict[str, Any]:
    return typed(json.loads(read_member(packed, MANIFEST)), dict)


def summary_data(summary: ClassSummary) -> dict[str, Any]:
    return {
        "name": summary.name,
        "exercise": summary.exercise,
        "submissions": [
            {
                "id": s.id,
                "name": s.name,
                "archive": s.archive,
                "rules": s.rules,
                "not_checked": s.not_checked,
                "owner": s.owner.to_data(),
                "files": [[file.path, file.dialect, file.sha256] for file in s.files],
                "problems": [[p.path, p.line, p.message, *p.span] for p in s.problems],
            }
            for s in summary.submissions
        ],
        "skipped": [[s.path, s.reason, s.submission] for s in summary.skipped],
        "skipped_details": [[s.kind, s.sha256, s.glob] for s in summary.skipped],
        "notices": summary.notices,
        "suggested_exercises": summary.suggested_exercises,
        "mentioned": summary.mentioned,
    }


def summary_from(data: Any) -> ClassSummary:
    submissions = tuple(
        SubmissionSummary(
            id=typed(s["id"], str),
            name=typed(s["name"], str),
            files=tuple(FileSummary(*texts(file)) for file in s["files"]),
            rules=typed(s["rules"], int),
            problems=tuple(
                Problem(typed(path, str), int(line), typed(message, str), Span(int(start), int(end)))
                for path, line, message, start, end in s["problems"]
            ),
            archive=typed(s["archive"], str),
            not_checked=typed(s.get("not_checked", ""), str),
            owner=Owner.from_data(s.get("owner", {})),
        )
        for s in data["submissions"]
    )
    ids = [submission.id for submission in submissions]
    if ids != sorted(set(ids)):
        raise ValueError("its submissions are repeated or out of order")
    return ClassSummary(
        name=typed(data["name"], str),
        submissions=submissions,
        skipped=_skipped_from(data),
        notices=texts(data["notices"]),
        exercise=typed(data["exercise"], str),
        suggested_exercises=tuple(
            (typed(name, str), texts(globs)) for name, globs in data["suggested_exercises"]
        ),
        mentioned=tuple(filter(None, map(texts, data.get("mentioned", ())))),
    )


def _skipped_from(data: Any) -> tuple[Skipped, ...]:
    rows = [texts(row) for row in data["skipped"]]
    if "skipped_details" in data:
        details = [texts(row) for row in data["skipped_details"]]
    else:  # the first release kept the glob only in the reason, which is therefore part of its format
        details = [(SkipKind.OTHER, "", reason.partition("excluded by ")[2]) for _, reason, _ in rows]
    return tuple(
        Skipped(path, reason, id_, SkipKind(kind), sha256, glob)
        for (path, reason, id_), (kind, sha256, glob) in zip(rows, details, strict=True)
    )


def write_ranking(packed: zipfile.ZipFile, ranking: Ranking) -> dict[str, Any]:
    """Gives the part of the manifest that read_ranking needs."""
    for name, kind in _ROW_COLUMNS.items():
        write_member(packed, f"pairs/{name}", np.asarray(getattr(ranking, name), kind).tobytes())
    for name, values in ranking.scores.items():
        write_member(packed, f"scores/{name}", np.asarray(values, "<f8").tobytes())
    return {
        "rows": len(ranking),
        "tested": int(ranking.tested),
        "cut": float(ranking.cut),
        "evidence_version": ranking.evidence_version,
        "threshold": ranking.threshold,
        "techniques": ranking.techniques,
        "histogram": ranking.histogram.tolist(),
        "scores": list(ranking.scores),
    }


def read_ranking(packed: zipfile.ZipFile, data: Any, submissions: int) -> Ranking:
    rows, tested = typed(data["rows"], int), typed(data["tested"], int)
    columns = {name: _column(packed, f"pairs/{name}", kind, rows) for name, kind in _ROW_COLUMNS.items()}
    ranking = Ranking(
        a=columns["a"],
        b=columns["b"],
        evidence=columns["evidence"],
        caveat=columns["caveat"],
        histogram=np.array([typed(count, int) for count in data["histogram"]], np.int64),
        cut=float(data["cut"]),
        evidence_version=typed(data.get("evidence_version", 1), int),
        techniques=texts(data["techniques"]),
        threshold=None if data["threshold"] is None else float(data["threshold"]),
        tested=tested,
        scores={name: _column(packed, f"scores/{name}", "<f8", tested) for name in texts(data["scores"])},
    )
    for technique in ranking.techniques:
        letters_of(technique)
    if not (
        0 <= tested <= rows
        and len(ranking.histogram) == HISTOGRAM_BINS
        and np.all(ranking.histogram >= 0)
        and np.all((ranking.a >= 0) & (ranking.a < ranking.b) & (ranking.b < submissions))
        and np.all(np.isfinite(ranking.evidence) & (ranking.evidence >= 0))
        and np.isfinite(ranking.cut)
        and np.all(ranking.caveat <= max(Caveat))
        and (ranking.threshold is None or (ranking.techniques and 0 <= ranking.threshold <= 1))
        and not any(np.isinf(values).any() for values in ranking.scores.values())
    ):
        raise ValueError("its scores are out of range")
    return ranking


def _column(packed: zipfile.ZipFile, name: str, kind: str, length: int) -> NDArray[Any]:
    stored = np.dtype(kind)
    if packed.getinfo(name).file_size != length * stored.itemsize:
        raise ValueError(f"{name} has the wrong length")
    return np.frombuffer(read_member(packed, name), stored, length).astype(stored.newbyteorder("="))
