"""From the paths in the options to a Handin: bytes grouped by student, nothing parsed."""

import hashlib
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from kato_engine.base import memory
from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.errors import KatoError
from kato_engine.intake import limits
from kato_engine.intake.classes import classes_of_archive, current_class
from kato_engine.intake.decoding import clean_name
from kato_engine.intake.layout import SETTINGS_FILE
from kato_engine.intake.loading import load, member_bytes
from kato_engine.intake.patterns import Pattern
from kato_engine.intake.references import reference_ids
from kato_engine.intake.relations import with_repeaters, with_team_mates
from kato_engine.intake.roster import Roster, namesakes_in, read_roster, with_roster
from kato_engine.intake.saved import saved_handin
from kato_engine.intake.students import Layout, Piece, Student, give_distinct_ids, text_of
from kato_engine.intake.tree import File, Folder, Node, files_in, free_name, is_plain_folder, joined, stem_of
from kato_engine.model.options import Options
from kato_engine.model.skipped import SkipKind
from kato_engine.model.submissions import REFERENCE, Handin, RawFile, RawSubmission, Skipped
from kato_engine.saved_run import is_saved_run, saved_run_at

_YEAR = lazy_regex(r"[a-z]{0,8}[-_ ]?20\d\d(?:[-_ ]?(?:[a-z]{1,8}|\d{1,4}))?", re.IGNORECASE)
_SAVE_AS_TEXT = "Save its text as a plain text file and give that."


def gather(options: Options) -> Handin:
    """Reads the class, its starter code, references and earlier years, and says whose each file is."""
    memory.start_class(options.anonymous)
    source = options.source
    handin = _Collector()
    pattern = Pattern.of_grader(options.naming) if options.naming else None
    saved = saved_handin(options) if is_saved_run(source) else None
    if saved and pattern:
        raise KatoError(f"{source} is a saved run, whose students are settled. Leave out the naming pattern.")
    root = File() if saved else _load_source(source)
    # Whatever else the options name may lie inside the source, where it is no student.
    roster = None
    if options.roster:
        roster = read_roster(options.roster, _take_bytes(options.roster, source, root))
    if saved and not (options.templates or options.archives or options.references):
        return _with_people(saved, roster, options) if roster else saved
    name = saved.name if saved else name_of(source, root)
    for template in dict.fromkeys(options.templates):
        handin.add_template(template, _take_or_load(template, source, root))
    references = {
        _absolute(path): _take_or_load(path, source, root) for path in _distinct(options.references)
    }
    earlier = {
        path: File() if is_saved_run(path) else _take_or_load(path, source, root)
        for path in _distinct(options.archives)
    }
    labels = _labels(source, earlier)
    if saved:
        handin.add_saved_class(saved, read_anew=labels)
    elif not handin.add_class(current_class(source, name, root, pattern), ""):
        raise KatoError(
            f"{source} holds no submissions. Give the folder or archive with one entry a student."
        )
    for (path, node), label in zip(earlier.items(), labels, strict=True):
        if is_saved_run(path):
            count = handin.add_saved_year(path, label)
        else:
            classes = classes_of_archive(path, name_of(path, node), node, pattern)
            count = sum(handin.add_class(layout, label, year) for year, layout in classes)
        if not count:
            handin.notices.append(f"The archive {label} holds no submissions.")
    for (path, node), id_ in zip(references.items(), reference_ids(references), strict=True):
        handin.add_reference(path, node, id_)
    return _with_people(handin.finish(options.assignment or name, sort=True), roster, options)


def _with_people(handin: Handin, roster: Roster | None, options: Options) -> Handin:
    """Joins the roster, and finds team mates and repeaters."""
    # A platform's teams are found first, since they hold whatever groups the roster puts their members in.
    handin = replace(handin, submissions=with_team_mates(handin.submissions))
    if roster:
        handin = with_roster(handin, roster, options.staff)
    return replace(
        handin, submissions=with_repeaters(with_team_mates(handin.submissions), namesakes_in(handin))
    )


def gather_pair(options: Options, a: Path, b: Path) -> Handin:
    """Two files, folders or packed files as two submissions, in the order given."""
    memory.start_class(options.anonymous)
    students = []
    for path, other in ((a, b), (b, a)):
        node = _load_source(path)
        name = clean_name(_absolute(path).name)
        piece = Piece(name, name if isinstance(node, File) else "", node)
        students.append(Student(name_of(path, node), _distinct_tail(path, [other]), pieces=[piece]))
    give_distinct_ids(students)
    handin = _Collector()
    for template in dict.fromkeys(options.templates):
        handin.add_template(template, load(template))
    for student in students:
        handin.add_student(student, "")
    return handin.finish(f"{students[0].id} and {students[1].id}", sort=False)


def name_of(path: Path, node: Node) -> str:
    """What a class or a submission at this path is called."""
    name = clean_name(_absolute(path).name) or "class"
    return name if is_plain_folder(node) else stem_of(name)


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 - a link keeps the name that the grader typed


def _load_source(path: Path) -> Node:
    node = load(path)
    _require_readable(path, node)
    manifest = node.children.get("manifest.json") if isinstance(node, Folder) else None
    if isinstance(manifest, File) and manifest.data.startswith(b'{"format": "kato saved run"'):
        raise KatoError(f"{path} is a saved run. Give the file itself, under a name that ends in .kato.")
    return node


def _require_readable(path: Path, node: Node) -> None:
    if isinstance(node, File) and node.refusal:
        has_cure = node.kind is SkipKind.UNREADABLE
        cure = "" if has_cure else " Give a program, a folder, or a zip, tar or 7z file."
        raise KatoError(f"{path} is {node.refusal}.{cure}")


def _require_other(path: Path, source: Path) -> None:
    if os.path.realpath(path) == os.path.realpath(source):
        raise KatoError(
            f"{path} is the class itself. Give starter code, references and earlier years their own folders."
        )


def _take_or_load(path: Path, source: Path, root: Node) -> Node:
    _require_other(path, source)
    taken = _take(path, source, root)
    return taken if taken is not None and root.packed else load(path)


def _take(path: Path, source: Path, root: Node) -> Node | None:
    """Removes what lies at that path from the source's tree, and returns it."""
    real, real_source = Path(os.path.realpath(path)), Path(os.path.realpath(source))
    if not isinstance(root, Folder) or real_source not in real.parents:
        return None
    return root.take([clean_name(part) for part in real.relative_to(real_source).parts])


def _take_bytes(path: Path, source: Path, root: Node) -> bytes:
    """Takes a file out of the source. The tree keeps no spreadsheet, so a packed one is read anew."""
    taken = _take(path, source, root)
    if isinstance(taken, File) and taken.refusal and root.packed:
        return member_bytes(source, Path(os.path.realpath(path)).relative_to(os.path.realpath(source)).parts)
    return text_of(taken)


def _distinct(paths: Sequence[Path]) -> list[Path]:
    return list({os.path.realpath(path): path for path in paths}.values())


def _labels(source: Path, earlier: dict[Path, Node]) -> list[str]:
    """An earlier year's name, with as much of its path as tells it from the class and the other years."""
    labels = []
    for path, node in earlier.items():
        _require_other(path, source)
        _require_readable(path, node)
        # Verdicts hold the label, so a year is kept even where today's name of the class does not need it.
        in_a_year = _YEAR.fullmatch(_absolute(path).parent.name) and not _YEAR.match(path.name)
        others = [source, *(other for other in earlier if other != path)]
        labels.append(_distinct_tail(path, others, 2 if in_a_year else 1))
    bare = [
        label if is_plain_folder(node) else stem_of(label)
        for label, node in zip(labels, earlier.values(), strict=True)
    ]
    return bare if len(set(bare)) == len(bare) else labels


def _distinct_tail(path: Path, others: Sequence[Path], length: int = 1) -> str:
    parts = _absolute(path).parts[1:]
    rivals = [_absolute(other).parts for other in others if _absolute(other) != _absolute(path)]
    while length < len(parts) and any(rival[-length:] == parts[-length:] for rival in rivals):
        length += 1
    return clean_name("/".join(parts[-length:]))


class _Collector:
    """Turns layouts into the submissions, starter code, skipped files and notices of one Handin."""

    def __init__(self) -> None:
        self.submissions: list[RawSubmission] = []
        self.starter: list[RawFile] = []
        self.skipped: list[Skipped] = []
        self.notices: list[str] = []
        self._over_limit = 0

    def add_class(self, layout: Layout, label: str, year: str = "") -> int:
        """Returns the number of its submissions.

        `label` is empty for the current class. `year` is set where one folder holds several earlier years.
        """
        self.notices += layout.notices
        for piece in layout.starter:
            self._add_starter(piece._replace(origin=joined(label, piece.origin)))
        for piece in layout.others:
            self._files_of([piece], label, "")
        for student in sorted(layout.students, key=lambda student: student.id):
            self.add_student(student, label, year)
        return len(layout.students)

    def add_saved_class(self, saved: Handin, read_anew: Sequence[str]) -> None:
        """Adds what a saved run holds. An earlier year that is given again replaces the saved one."""
        replaced = {
            s.id
            for s in saved.submissions
            if any(f"{s.archive}/".startswith(f"{label}/") for label in read_anew)
        }
        self.submissions += [s for s in saved.submissions if s.id not in replaced]
        self.skipped += [entry for entry in saved.skipped if entry.submission not in replaced]
        given = {file.data for file in self.starter}
        self.starter += [file for file in saved.starter if file.data not in given]
        self.notices += saved.notices

    def add_saved_year(self, path: Path, label: str) -> int:
        """Adds a saved run as an earlier year, without its own earlier years, and counts its submissions."""
        year = saved_run_at(path).handin
        self.starter += [file._replace(path=joined(label, file.path)) for file in year.starter]
        own = [submission for submission in year.submissions if not submission.archive]
        for submission in own:
            pieces = [Piece(joined(submission.id, f.path), f.path, File(f.data)) for f in submission.files]
            name = submission.name if submission.name != submission.id else ""
            nothing = [Piece(submission.id, "", Folder())]
            self.add_student(
                Student(submission.id, submission.id, name, pieces or nothing, submission.owner), label
            )
        return len(own)

    def add_student(self, student: Student, label: str, year: str = "") -> None:
        archive = joined(label, year)
        id_ = joined(archive, student.id)
        if len(self.submissions) >= limits.SUBMISSIONS:
            self._over_limit += 1
            origin = joined(label, student.pieces[0].origin)
            self.skipped.append(Skipped(origin, f"past the limit of {limits.SUBMISSIONS:,} submissions"))
            return
        files = self._files_of(student.pieces, label, id_)
        owner = student.owner
        if archive:
            mates, others = (
                tuple(joined(archive, one) for one in ids) for ids in (owner.mates, owner.other_ids)
            )
            owner = replace(owner, mates=mates, other_ids=others, same_student=())
        left_out = (file for piece in student.pieces if piece.refusal for _, file in files_in(piece.node))
        set_aside = tuple(sorted({hashlib.sha256(file.data).hexdigest() for file in left_out if file.data}))
        self.submissions.append(RawSubmission(id_, student.name or id_, files, archive, owner, set_aside))

    def add_reference(self, path: Path, node: Node, id_: str) -> None:
        """Adds a known source as one program. It replaces one of that name in a saved run."""
        _require_readable(path, node)
        if any(each.id == id_ and not each.is_reference for each in self.submissions):
            raise KatoError(f"The reference {path} would have the id of the submission {id_}. Rename it.")
        self.submissions = [each for each in self.submissions if each.id != id_]
        self.skipped = [entry for entry in self.skipped if entry.submission != id_]
        name = clean_name(path.name) if isinstance(node, File) else ""
        files = self._files_of([Piece(joined(id_, name), name, node)], "", id_)
        self.submissions.append(RawSubmission(id_, id_, files, REFERENCE))

    def _files_of(self, pieces: Iterable[Piece], label: str, id_: str) -> tuple[RawFile, ...]:
        files: dict[str, RawFile] = {}
        for piece in pieces:
            for inner, file in files_in(piece.node):
                path, origin = joined(piece.path, inner), joined(label, joined(piece.origin, inner))
                refusal = file.refusal or piece.refusal
                if not refusal and path.rpartition("/")[2] == SETTINGS_FILE:
                    refusal = "a settings file inside a submission, which has no effect"
                if refusal:
                    # What the layout leaves out anyway, such as an earlier attempt, is no loss.
                    cause = File() if piece.refusal else file
                    self.skipped.append(Skipped(origin, refusal, id_, cause.kind, cause.sha256))
                else:
                    path = free_name(path, files)
                    files[path] = RawFile(path, file.data, origin)
        return tuple(sorted(files.values()))

    def add_template(self, path: Path, node: Node) -> None:
        if isinstance(node, File) and node.refusal:
            cure = "" if node.packed else f" {_SAVE_AS_TEXT}"
            raise KatoError(f"The template {path} is {node.refusal}.{cure}")
        name = clean_name(_absolute(path).name)
        self._add_starter(Piece(name, name, node))

    def _add_starter(self, piece: Piece) -> None:
        for path, file in files_in(piece.node, piece.origin):
            if not file.refusal:
                self.starter.append(RawFile(path, file.data))
                continue
            self.skipped.append(Skipped(path, file.refusal))
            if file.handed_in:
                self.notices.append(f"The template {path} is not used: it is {file.refusal}. {_SAVE_AS_TEXT}")

    def finish(self, name: str, sort: bool) -> Handin:
        if self._over_limit:
            self.notices.append(
                f"Submissions past the limit of {limits.SUBMISSIONS:,} are left out: "
                f"{self._over_limit:,} of them. Split the class, or give fewer earlier years."
            )
        if sort:
            self.submissions.sort(key=lambda submission: submission.id)
        memory.set_files(
            (len(file.data), file.origin or f"{submission.id}/{file.path}")
            for submission in self.submissions
            for file in submission.files
        )
        skipped = tuple(sorted(set(self.skipped)))
        return Handin(name, tuple(self.submissions), tuple(self.starter), skipped, tuple(self.notices))
