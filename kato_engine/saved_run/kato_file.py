"""The .kato file: a run with its sources, scores and verdicts, as a zip file that holds only data."""

import hashlib
import json
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from kato_engine.base.files import whole_file
from kato_engine.base.json_values import texts, typed
from kato_engine.errors import KatoError
from kato_engine.model.options import Options, read_stored
from kato_engine.model.ranking import Ranking
from kato_engine.model.setting import Use
from kato_engine.model.snapshot import Snapshot
from kato_engine.model.submissions import ClassSummary, Handin, RawFile, RawSubmission
from kato_engine.model.verdicts import Entry
from kato_engine.names.people import mentioned_in
from kato_engine.saved_run import packing
from kato_engine.version import __version__

FORMAT_VERSION = 2
MOST_UNPACKED_BYTES = 2 * 2**30
_MOST_MANIFEST_BYTES = 128 * 2**20
_FORMAT_NAME = "kato saved run"


@dataclass(frozen=True)
class SavedRun:
    handin: Handin  # the files that counted, and the starter code
    settings: dict[str, Any]  # under the names of the Options fields
    summary: ClassSummary
    ranking: Ranking  # its scores and histogram are those of the whole class
    verdicts: tuple[Entry, ...]
    class_id: str
    snapshot: Snapshot
    anonymous: bool = False
    kato_version: str = __version__

    def read_otherwise_by(self, options: Options) -> list[str]:
        """Lists the settings in which `options` would read the files otherwise than they were read."""
        then = Options(source=options.source, **self.settings).values(Use.READING)
        return [name for name, value in options.values(Use.READING).items() if value != then[name]]


def write_saved_run(path: Path, saved: SavedRun) -> None:
    contents: dict[str, bytes] = {}

    def listed(files: tuple[RawFile, ...]) -> list[tuple[str, str]]:
        hashes = [hashlib.sha256(file.data).hexdigest() for file in files]
        contents.update(zip(hashes, (file.data for file in files), strict=True))
        return [(file.path, sha256) for file, sha256 in zip(files, hashes, strict=True)]

    with whole_file(path) as stream, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as packed:
        manifest = {
            "format": _FORMAT_NAME,
            "format_version": FORMAT_VERSION,
            "kato_version": saved.kato_version,
            "class_id": saved.class_id,
            "class_size": saved.summary.size,
            "anonymous": saved.anonymous,
            "settings": saved.settings,
            "class": packing.summary_data(saved.summary),
            "sources": {submission.id: listed(submission.files) for submission in saved.handin.submissions},
            "starter": listed(saved.handin.starter),
            "ranking": packing.write_ranking(packed, saved.ranking),
            "verdicts": [entry.to_data() for entry in saved.verdicts],
            "snapshot": saved.snapshot.to_data(),
        }
        packing.write_member(packed, packing.MANIFEST, json.dumps(manifest).encode())
        for sha256, data in sorted(contents.items()):
            packing.write_member(packed, f"files/{sha256}", data)
        if _too_large(packed):
            raise KatoError(f"{path} would be too large to open again. Save fewer pairs, or use CSV.")


def read_saved_run(path: Path) -> SavedRun:
    """Reads and checks a .kato file, without unpacking anything to the disk."""
    try:
        if path.exists() and not path.is_file():
            raise ValueError("it is not a regular file")
        with zipfile.ZipFile(path) as packed:
            if _too_large(packed):
                raise ValueError("it unpacks to more than any saved run does")
            manifest = packing.read_manifest(packed)
            if manifest["format"] != _FORMAT_NAME or typed(manifest["format_version"], int) < 1:
                raise ValueError("it is of another format")
            if manifest["format_version"] > FORMAT_VERSION:
                raise KatoError(
                    f"{path} was saved by a newer Kato (format {manifest['format_version']}; this one reads "
                    f"up to {FORMAT_VERSION}). Upgrade Kato."
                )
            return _read(packed, manifest)
    except OSError as error:
        raise KatoError(f"Cannot read {path}: {error.strerror or error}. Check the file.") from error
    except packing.MALFORMED as error:
        cause = str(error)[:200] if type(error) is ValueError else "a part is missing or unreadable"
        raise KatoError(
            f"{path} is not a saved Kato run, or is damaged: {cause}. Copy it or export it again."
        ) from error


def _too_large(packed: zipfile.ZipFile) -> bool:
    total = sum(member.file_size for member in packed.infolist())
    return total > MOST_UNPACKED_BYTES or packed.getinfo(packing.MANIFEST).file_size > _MOST_MANIFEST_BYTES


def _read(packed: zipfile.ZipFile, manifest: dict[str, Any]) -> SavedRun:
    summary = packing.summary_from(manifest["class"])
    settings = read_stored(typed(manifest["settings"], dict), Use.SAVED)
    if "mentioned" not in manifest["class"]:  # version 1, whose notices name only these
        summary = replace(summary, mentioned=mentioned_in(settings["staff"], settings["teams"]))
    contents: dict[str, bytes] = {}

    def files(listing: Any) -> tuple[RawFile, ...]:
        for _, sha256 in map(texts, listing):
            if sha256 not in contents:
                contents[sha256] = packing.read_member(packed, f"files/{sha256}")
                if hashlib.sha256(contents[sha256]).hexdigest() != sha256:
                    raise ValueError("a source file does not match its hash")
        return tuple(RawFile(path, contents[sha256]) for path, sha256 in listing)

    submissions = tuple(
        RawSubmission(s.id, s.name, files(manifest["sources"][s.id]), s.archive, s.owner)
        for s in summary.submissions
    )
    if sum(len(file.data) for s in submissions for file in s.files) > MOST_UNPACKED_BYTES:
        raise ValueError("it unpacks to more than any saved run does")
    return SavedRun(
        handin=Handin(
            summary.name, submissions, files(manifest["starter"]), summary.skipped, summary.notices
        ),
        settings=settings,
        summary=replace(summary, absent=max(typed(manifest["class_size"], int) - summary.size, 0)),
        ranking=packing.read_ranking(packed, manifest["ranking"], len(submissions)),
        verdicts=tuple(Entry.from_data(entry) for entry in manifest["verdicts"]),
        class_id=typed(manifest["class_id"], str),
        snapshot=Snapshot.from_data(manifest["snapshot"]),
        anonymous=typed(manifest["anonymous"], bool),
        kato_version=typed(manifest["kato_version"], str),
    )
