"""Brightspace: `<user>-<folder> - [<team> - ]<First Last> - <time>` for each attempt, folder or prefix."""

from kato_engine.intake.patterns import Pattern
from kato_engine.intake.students import Layout, Piece
from kato_engine.intake.times import sortable_time
from kato_engine.intake.tree import Node
from kato_engine.intake.uploads import Upload, students_of

_WORDS = r"(?:(?! - ).)"
_ATTEMPT = Pattern(
    "{account}-{folder} - <{team} - >{name} - {time}< - {file}>",
    account=r"\d+",
    folder=r"\d+",
    name=rf"(?:(?! - )\D)+|{_WORDS}+",
    time=rf"(?={_WORDS}*\d{{4}}){_WORDS}*\d\d[:_h.]?\d{_WORDS}*",
    team=r"(?:(?!\d{4}\W+\d).)+?",
)
_INDEX = "index.html"


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    uploads = [
        Upload.of(match, student=match.said.get("team") or match.said["name"], version=match.said["time"])
        for match in _ATTEMPT.matches(children)
    ]
    if not uploads:
        return None
    for upload in uploads:
        if upload.team:  # the name is of whichever member uploaded it
            upload.name, upload.people = upload.team, ()
    unclear = [upload.time for upload in uploads if not sortable_time(upload.time)]
    result = Layout(students_of("Brightspace", uploads, first_keeps_id=True))
    if _INDEX in children:
        result.others.append(Piece(_INDEX, _INDEX, children[_INDEX], "Brightspace's list of submissions"))
    if unclear and any(piece.refusal for student in result.students for piece in student.pieces):
        result.notices.append(
            f"Kato does not understand hand-in times such as {unclear[0]}, so an attempt that it takes for "
            "the latest may not be. `kato check` lists the attempts that were skipped."
        )
    return result
