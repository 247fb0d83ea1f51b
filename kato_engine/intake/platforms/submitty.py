"""Submitty: `submissions/<user>/[<version>/]`, perhaps beside `results/` and `checkout/`."""

import json
from collections import defaultdict
from typing import Any

from kato_engine.intake.attempts import holds_program
from kato_engine.intake.decoding import decode
from kato_engine.intake.patterns import Match, Pattern
from kato_engine.intake.students import Layout, Piece, text_of
from kato_engine.intake.tree import Folder, Node, is_plain_folder
from kato_engine.intake.uploads import Upload, students_of

_SETTINGS, _TIME = "user_assignment_settings.json", ".submit.timestamp"
_OUTPUT = ("results", "results_public", "annotations")
_ENTRY = Pattern("{top}/{student}/{file}", top="submissions|checkout", file=".+")
RECORD = "Submitty's record of the submission"
INACTIVE = "not the version that the student made active"
CHECKOUT = "a checkout of the student's repository; the files that were handed in are read"


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    folders = {child: node for child, node in children.items() if isinstance(node, Folder)}
    users = folders["submissions"].children if "submissions" in folders else {}
    beside = [folders[child] for child in (*_OUTPUT, "checkout") if child in folders]
    if _has_records(users) or (users and beside and len(beside) + 1 == len(folders) and _has_users(users)):
        result = _layout(children)
        result.others = [
            Piece(c, c, children[c], "Submitty's test results") for c in _OUTPUT if c in children
        ]
        return result
    if not _has_records(children):
        return None
    result = _layout({"submissions": Folder(children)})  # that folder itself was given
    for student in result.students:
        student.pieces = [piece._replace(origin=piece.origin.partition("/")[2]) for piece in student.pieces]
    return result


def _has_users(users: dict[str, Node]) -> bool:
    return sum(map(is_plain_folder, users.values())) * 2 > len(users)


def _has_records(users: dict[str, Node]) -> bool:
    def has_record(user: Node) -> bool:
        inside = user.children if isinstance(user, Folder) else {}
        versions = [node for name, node in inside.items() if name.isdecimal() and isinstance(node, Folder)]
        return _SETTINGS in inside or any(_TIME in version.children for version in versions)

    return sum(map(has_record, users.values())) * 3 > len(users)


def _layout(children: dict[str, Node]) -> Layout:
    by_user: dict[str, list[Match]] = defaultdict(list)
    for entry in _ENTRY.matches(children):
        by_user[entry.said["student"]].append(entry)
    return Layout(students_of("Submitty", [upload for own in by_user.values() for upload in _uploads(own)]))


def _uploads(entries: list[Match]) -> list[Upload]:
    """Gives one student's uploads.

    The active version counts, and the highest where none is active or that one holds no program.
    """
    settings = next((_settings(entry.piece) for entry in entries if entry.piece.path == _SETTINGS), {})
    history = settings.get("history")
    times = {
        str(event.get("version")): str(event.get("time") or "")
        for event in (history if isinstance(history, list) else ())
        if isinstance(event, dict)
    }
    own = [entry.piece for entry in entries if not entry.piece.path.startswith((".", _SETTINGS))]
    has_versions = all(piece.path.isdecimal() and is_plain_folder(piece.node) for piece in own)
    with_program = {
        (e.said["top"], e.piece.path if has_versions else "") for e in entries if holds_program(e.piece)
    }
    active = str(settings.get("active_version"))
    uploads = []
    for entry in entries:
        piece, upload = entry.piece, Upload.of(entry, login=entry.said["student"])
        if piece.path == _SETTINGS or piece.path.startswith(".submit."):
            upload.piece = piece._replace(refusal=RECORD)
            upload.time = decode(text_of(piece.node)).strip() if piece.path == _TIME else ""
        elif has_versions and isinstance(piece.node, Folder) and piece.path.isdecimal():
            upload.version, upload.piece = piece.path, piece._replace(path="")
            upload.time = times.get(piece.path) or decode(text_of(piece.node.children.get(_TIME))).strip()
            if piece.path != active and any(version == active for _, version in with_program):
                upload.piece = upload.piece._replace(refusal=INACTIVE)
        if entry.said["top"] == "checkout" and ("submissions", upload.version) in with_program:
            upload.piece = upload.piece._replace(refusal=CHECKOUT)
        uploads.append(upload)
    return uploads


def _settings(piece: Piece) -> dict[str, Any]:
    try:
        settings = json.loads(decode(text_of(piece.node)))
    except (ValueError, RecursionError):
        return {}
    return settings if isinstance(settings, dict) else {}
