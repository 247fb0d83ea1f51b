"""Blackboard: `<assignment>_<username>_attempt_<time>_<file>`, with a receipt for each attempt."""

import re
from collections import defaultdict
from os.path import commonprefix

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.attempts import holds_program, holds_rules
from kato_engine.intake.decoding import decode
from kato_engine.intake.patterns import Match, Pattern
from kato_engine.intake.students import Layout, Piece, text_of
from kato_engine.intake.tree import File, Node
from kato_engine.intake.uploads import Upload, students_of

_SHAPES = {"owner": ".+_.+?", "word": r"[^\W\d_]+", "time": r"\d{4}(?:-\d\d){5}", "file": ".+"}
_FILE = Pattern("{owner}_{word}_{time}_{file}", **_SHAPES)
_RECEIPT = Pattern("{owner}_{word}_{time}.txt", **_SHAPES)
_NAME_LINE = lazy_regex(r"[^:\n]{1,20}: *(?P<name>[^\n]+?) \((?P<username>[^()\n]+)\)")
# In any language, the text box is the first part after the receipt's head, and two more parts follow.
_TEXT_BOX = (
    re.compile(r"^Submission Field:(.*?)(?:^Comments:|^Files:|\Z)", re.DOTALL | re.MULTILINE),
    re.compile(r"\n\n[^\n:%]{3,40}:\n(.*)(?:\n\n[^\n:%]{3,40}:\n.*){2}", re.DOTALL),
)
_MARKUP = lazy_regex(r"</(p|div|pre|span|code)>|<br\b", re.IGNORECASE)
_LONGEST_RECEIPT = 200_000
RECEIPT = "Blackboard's receipt"
TYPED_ANSWER = "submission_field.txt"


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    receipts = _RECEIPT.matches(children)
    claimed = {match.piece.origin for match in receipts}
    files = [match for match in _FILE.matches(children) if match.piece.origin not in claimed]
    # A translated install has another word for "attempt", but it still has receipts.
    if not receipts and not any(match.said["word"] == "attempt" for match in files):
        return None
    owners = sorted({match.said["owner"] for match in (*files, *receipts)})
    title_length = commonprefix(owners).rfind("_") + 1  # noqa: RUF071
    logins, names = {owner: owner[title_length:] or owner for owner in owners}, {}
    attached: dict[tuple[str, str], list[Piece]] = defaultdict(list)
    for match in files:
        attached[match.said["owner"], match.said["time"]].append(match.piece)
    for match in receipts:
        owner, text = match.said["owner"], decode(text_of(match.piece.node)[:_LONGEST_RECEIPT])
        if line := _NAME_LINE.match(text[:1000]):
            names[owner] = line["name"]
            if owner.endswith(f"_{line['username']}"):
                logins[owner] = line["username"]
        files.append(match._replace(piece=_receipt(match, text, attached[owner, match.said["time"]])))
    uploads = []
    for match in files:
        owner = match.said["owner"]
        who = {"student": logins[owner], "login": logins[owner], "name": names.get(owner, "")}
        uploads.append(Upload.of(match, fuller_id=owner, version=match.said["time"], **who))
    return Layout(students_of("Blackboard", uploads))


def _receipt(match: Match, text: str, attached: list[Piece]) -> Piece:
    """What was typed into the text box, if that is the attempt's program; else the receipt, to be skipped."""
    box = next(filter(None, (form.search(text) for form in _TEXT_BOX)), None)
    typed = box[1].strip() if box else ""
    if _MARKUP.search(typed):
        from kato_engine.intake.containers.web_pages import text_of_page

        typed = text_of_page(typed)
    answer = Piece(match.piece.origin, TYPED_ANSWER, File(f"{typed}\n".encode(errors="replace")))
    if holds_program(answer) and not holds_rules(attached):
        return answer
    return match.piece._replace(refusal=RECEIPT)
