"""From what the paths say to students: one submission each, of the version that counts."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from kato_engine.intake.attempts import holds_program, latest, version_order
from kato_engine.intake.patterns import Match
from kato_engine.intake.students import Piece, Student
from kato_engine.intake.times import sortable_time
from kato_engine.intake.tree import Node, is_plain_folder, stem_of
from kato_engine.model.owners import Owner, Person


@dataclass
class Upload:
    """A piece and whose it is. The fields are named like the placeholders that fill them."""

    piece: Piece
    student: str = ""  # the id
    account: str = ""  # the platform's number, which tells namesakes apart
    name: str = ""
    login: str = ""
    number: str = ""
    version: str = ""  # empty where the time orders the attempts, or there is only one
    time: str = ""
    late: str = ""
    team: str = ""
    group: str = ""
    fuller_id: str = ""  # where that is not the id and the account
    people: tuple[Person, ...] | None = None  # where they are not the one person described above

    @classmethod
    def of(cls, match: Match, **changes: str) -> "Upload":
        """Makes an upload from what a path says. Placeholders that are no field only describe the path."""
        said = {key: text for key, text in match.said.items() if key in cls.__dataclass_fields__} | changes
        upload = cls(match.piece)
        for key, text in said.items():
            setattr(upload, key, text)
        return upload


def is_most(matches: Iterable[Match], children: Mapping[str, Node]) -> bool:
    """Whether most children fit. A few that resemble a platform's names may do so by chance."""
    return len({match.piece.origin.partition("/")[0] for match in matches}) * 2 > len(children)


def students_of(
    platform: str,
    uploads: Iterable[Upload],
    holds_work: Callable[[Piece], bool] = holds_program,
    first_keeps_id: bool = False,
) -> list[Student]:
    """Groups the uploads by student. With `first_keeps_id`, a later namesake changes nobody's id."""
    by_student: dict[tuple[str, ...], list[Upload]] = defaultdict(list)
    for upload in uploads:
        upload.time = sortable_time(upload.time) or upload.time
        by_student[upload.group, upload.team, upload.student, upload.account, upload.fuller_id].append(upload)
    students = [_student(platform, own, holds_work) for own in by_student.values()]
    if first_keeps_id:
        for student, own in zip(students, by_student.values(), strict=True):
            student.since = min(sortable_time(upload.time) for upload in own)
    return students


def _student(platform: str, own: Sequence[Upload], holds_work: Callable[[Piece], bool]) -> Student:
    versions: dict[str, list[Upload]] = defaultdict(list)
    for upload in own:
        versions[upload.version].append(upload)
    attempts = [versions[version] for version in sorted(versions, key=_order)]
    pieces = latest([[upload.piece for upload in attempt] for attempt in attempts], holds_work)
    in_order = [upload for attempt in attempts for upload in attempt]
    counted = [
        upload for upload, piece in zip(in_order, pieces, strict=True) if not piece.refusal
    ] or in_order
    last = counted[-1]
    name = next((upload.name for upload in reversed(in_order) if upload.name), "")
    person = Person(name=name, number=last.number, login=last.login, account=last.account)
    owner = Owner(
        platform=platform,
        people=last.people if last.people is not None else (person,) if any(person) else (),
        handed_in=max(upload.time for upload in counted),
        late=any(upload.late for upload in counted),
        group=last.group,
        team=last.team,
        other_ids=tuple(sorted({plain_id(p.origin, p.node) for p in pieces if "/" not in p.origin})),
    )
    id_ = last.student or last.team
    return Student(id_, last.fuller_id or f"{id_} {last.account}".strip(), name, pieces, owner)


def _order(version: str) -> tuple[bool, bool, list[int], str]:
    return version_order(sortable_time(version) or version)


def plain_id(name: str, node: Node) -> str:
    """The id of a file or folder where no pattern applies."""
    return name if is_plain_folder(node) else stem_of(name)
