"""The class under review as the stores see it: its files now, and the settings that it is judged under."""

import getpass
import hashlib
import os
from contextlib import nullcontext
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from kato_engine.model.options import Options, settings_with
from kato_engine.model.setting import Use
from kato_engine.model.setting_kinds import DIGEST_SIGN, digest
from kato_engine.model.submissions import ClassSummary, Handin
from kato_engine.model.verdicts import REFERENCES, Entry, JudgedFiles
from kato_engine.saved_run import is_saved_run, saved_run_at
from kato_engine.store.same_class import ID_PREFIX, KnownClass, Sighting, place_of
from kato_engine.store.snapshot import snapshot_of_summary, take_snapshot
from kato_engine.store.sqlite_file import guard_of
from kato_engine.store.standing import has_changed

if TYPE_CHECKING:
    from kato_engine.saved_run.kato_file import SavedRun

STARTER_CODE = "starter code"  # its name among the stored settings


class ReviewedClass:
    """Describes a source to the stores. It takes its snapshot only when asked."""

    def __init__(self, options: Options, summary: ClassSummary | None, handin: Handin | None = None) -> None:
        self.options = options
        self.summary = summary
        self.exercise = summary.exercise if summary else options.exercise or ""
        self._given_handin = handin

    @cached_property
    def saved_run(self) -> "SavedRun | None":
        return saved_run_at(self.options.source) if is_saved_run(self.options.source) else None

    @cached_property
    def _handin(self) -> Handin | None:
        if self._given_handin:
            return self._given_handin
        if self.saved_run:
            return self.saved_run.handin
        if self.summary and not self.options.source.exists():  # moved away in the middle of a review
            return None
        from kato_engine.intake import gather

        # The shared store may lie in the source, where it is read like any other file.
        with guard_of(self.options.store) if self.options.store else nullcontext():
            return gather(self.options)

    @cached_property
    def sighting(self) -> Sighting:
        place = place_of(self.options.source)
        if saved := self.saved_run:
            return Sighting(saved.summary.name, place, saved.snapshot)
        if self._handin:
            return Sighting(self._handin.name, place, take_snapshot(self._handin))
        assert self.summary
        return Sighting(self.summary.name, place, snapshot_of_summary(self.summary))

    @cached_property
    def seen(self) -> KnownClass:
        """The source as a class of one sighting, with the key that its id or its saved run gives it."""
        saved = self.saved_run
        # An anonymous run is a class of its own, whatever the settings of the real class say.
        if self.options.id and not (saved and saved.anonymous):
            former = self.options.former_id
            return KnownClass(
                ID_PREFIX + self.options.id, (self.sighting,), ID_PREFIX + former if former else ""
            )
        return KnownClass(saved.class_id if saved else "", (self.sighting,))

    def read_source(self) -> None:
        """Takes all that is needed from the source, and lets go of its bytes."""
        _ = self.sighting, self.settings
        vars(self).pop("_handin", None)

    def files(self, id_: str) -> JudgedFiles | None:
        """The files of a submission now; None for one that is not in the class."""
        held = self.sighting.snapshot.hashes(id_)
        if self.summary is None or id_ not in self.summary.index_of:
            return None if held is None else JudgedFiles({}, sorted(held))
        counted = {f.path: f.sha256 for f in self.summary.submissions[self.summary.index_of[id_]].files}
        return JudgedFiles(counted, sorted(set(held or ()) - set(counted.values())))

    def is_stale(self, entry: Entry) -> bool:
        """Whether a submission has changed or gone since the decision."""
        return has_changed(entry.files_a, self.files(entry.a)) or has_changed(
            entry.files_b, self.files(entry.b)
        )

    @cached_property
    def settings(self) -> dict[str, str]:
        """What two graders must agree on to see the same pairs with the same scores."""
        if self.saved_run and self.saved_run.summary.partial:
            return {}  # its scores are the class's, though it lacks the settings that name others
        options = self.options
        starter = self._handin.starter if self._handin else ()
        submissions = self.summary.submissions if self.summary else ()
        archives = {s.earlier_year for s in submissions} - {""}
        references = {file.sha256 for s in submissions if s.is_reference for file in s.files}
        return {
            **{each.name: each.kind.brief(getattr(options, each.name)) for each in settings_with(Use.AGREED)},
            "exercise files": " ".join(sorted(dict(options.exercises).get(self.exercise, ()))),
            "archives": digest(sorted(archives)),
            REFERENCES: digest(sorted(references)),
            STARTER_CODE: digest(
                sorted({hashlib.sha256(file.data).hexdigest() for file in starter} | set(options.handed_out))
            ),
        }

    def differences(self, theirs: dict[str, str]) -> list[str]:
        """Names the settings in which another grader's differ."""
        found = []
        for name, mine in self.settings.items():
            other = theirs.get(name, mine)
            if other != mine:
                # A glob may name a student.
                spelt_out = not (self.options.anonymous or DIGEST_SIGN in (mine[:1], other[:1]))
                found.append(f"{name} ({other or 'none'}; yours: {mine or 'none'})" if spelt_out else name)
        return found


def grader_of(options: Options) -> str:
    """The name under which decisions are recorded."""
    if options.reviewer and options.reviewer.strip():
        return options.reviewer.strip()
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a user without an entry in the password file, as in a container
        return f"user {os.getuid()}"


def has_content(source: Path) -> bool:
    """Whether a source is there, and is not a folder that has been emptied."""
    try:
        return source.exists() and not (source.is_dir() and not any(source.iterdir()))
    except OSError:
        return True  # reading it will say what is wrong
