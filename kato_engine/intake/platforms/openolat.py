"""OpenOLAT: `<Last>_<First>_<login>/` or `<Group>_<key>/`, with a numbered folder for each step."""

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.patterns import Pattern
from kato_engine.intake.students import FEEDBACK, Layout, Piece
from kato_engine.intake.tree import Node, files_in
from kato_engine.intake.uploads import Upload, students_of

_STEP = Pattern(
    "{student}/{version}_{step}<_{round}>",
    version=r"\d+",
    step="task|submissions|corrections|revisions",
    round=r"\d+",
)
_PERSON = lazy_regex(r"(?P<last>[^_]+)_(?P<first>.+)_(?P<login>[^_]+)")
_SOLUTIONS = "solutions"
TASK = "the task as it was handed out"


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    entries = list(_STEP.walk({child: node for child, node in children.items() if child != _SOLUTIONS}))
    students = {entry.said["student"] for entry in entries if entry.fits}
    has_work = any(entry.said.get("step") == "submissions" for entry in entries)
    if not has_work or len(students) * 2 <= len(
        {e.said["student"] for e in entries if e.said and e.piece.path} | students
    ):
        return None
    result, uploads = Layout([]), []
    handed_out: dict[bytes, Piece] = {}
    for entry in entries:
        if entry.said.get("student") not in students:
            continue
        step, upload = entry.said.get("step"), Upload.of(entry)
        upload.version += f".{entry.said.get('round', 0)}"
        if step == "task":
            for origin, file in files_in(entry.piece.node, entry.piece.origin):
                if file.data:
                    handed_out.setdefault(file.data, Piece(origin, origin, file))
        if step not in ("submissions", "revisions"):
            refusal = {"task": TASK, "corrections": FEEDBACK}.get(step or "", "OpenOLAT's record of the task")
            upload.piece, upload.version = entry.piece._replace(refusal=refusal), ""
        if name.startswith("grouptask_"):
            upload.team = upload.student
            upload.name = upload.student.rpartition("_")[0].replace("_", " ")
            upload.people = ()
        elif person := _PERSON.fullmatch(upload.student):
            upload.name, upload.login = (
                f"{person['first'].replace('_', ' ')} {person['last']}",
                person["login"],
            )
        uploads.append(upload)
    result.students, result.starter = students_of("OpenOLAT", uploads), list(handed_out.values())
    if _SOLUTIONS in children:  # not starter code, which would hide that it leaked
        result.others.append(Piece(_SOLUTIONS, _SOLUTIONS, children[_SOLUTIONS], "the model solution"))
    return result
