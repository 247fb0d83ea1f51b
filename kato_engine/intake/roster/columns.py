"""Finds a roster's header and says what each column holds: by its heading, or else by its content."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.platforms.moodle import PARTICIPANT
from kato_engine.intake.tables import Rows
from kato_engine.names.spellings import run_together

# Headings are compared without letter case, accents, spaces and signs. Each kind's best come first.
_HEADINGS = {
    "number": (
        r"number|(im)?matri[ck]\w*|(matr?|mtk)(nr|no)|mnr|(student(en)?|registration|enrol+ment)(number|nummer|nr|no)"
        r"|id(number|nummer)|sisuserid|orgdefinedid|numero?(de?)?(id|identifica\w+|etudiante?)|codiceidentificativo"
        r"|numer(id|indeksu|albumu)|индивидуальныиномер|学号|学籍番号|idナンハー",
        r"studentid|sid|nummer|numero",
    ),
    "id": (r"id|submission(id)?|identifier",),
    "login": (
        r"(sis)?login(id|name)?|user(name|id)?|(be)?nutzer(name|kennung)|anmeldename|kennung|account|displayid|netid"
        r"|eid|github(username|login)?|nomdutilisateur|nombredeusuario|gebruikersnaam|логин",
    ),
    "email": (
        r"(?!\w*(tutor|grader|marker|teacher|dozent|betreuer))"
        r"\w{0,12}(mail|courriel|correo)(s|add?ress?e?|electronico)?",
    ),
    "first": (
        r"(first|given|fore)names?|first|vornamen?|prenoms?|voornaam|imie|f[oø]rna(mn|vn)|etunimi|имя|名",
    ),
    "last": (
        r"(last|sur|family)names?|last|(nach|familien|zu)name|nomdefamille|apellidos?|cognome|sobrenome|apelido"
        r"|achternaam|nazwisko|e[ft]terna(mn|vn)|sukunimi|фамилия|姓氏?",
    ),
    "name": (
        r"(full|students?|display)name|vollstae?ndigername|nom(bre|e)?completo?|nomeecognome|volledigenaam"
        r"|imieinazwisko|полноеимя|фио|姓名|氏名|フルネーム|(last|nach)?name(first|vor)name|(first|vor)name(last|nach)name",
        r"names?|naam|nom|nombre|nome|namn|navn",
        r"student(in|s)?|studierender?|participant|teilnehmer(in)?|etudiante?|estudiante",
    ),
    "group": (
        r"(tutorial|exercise|lab|seminar|ue?bungs|tutor)?(groups?|gruppen?)(name|number|nummer|nr|id)?|tutorial"
        r"|tutorium|groupes?|grup(o|os|po|pi|a|y|per)|groep(en)?|групп[аы]|クルーフ|小组",
        r"sections?|abschnitt|seccion",
        r"labels?",
    ),
    "team": (r"teams?(name|number|nummer|nr|no|id)?|equip[eo]|abgabegruppe",),
    "status": (r"statu[st]|stato|estado",),  # or a list without names would have these for names
    "file": (r"file(name)?|datei(name)?",),
    "time": (
        r"createdat|lastmodifiedsubmission|zuletztgeae?ndertabgabe|dernieremodificationtravail\w*"
        r"|ultimamodifica\w*(entrega|consegna|envio)",
    ),
}
_IDENTIFYING = frozenset({"number", "id", "login", "email", "last", "name", "file"})
EMAIL = lazy_regex(r"[^@\s]+@[^@\s]+\.[^@\s]+")
_IDENTIFIER = lazy_regex(r"(\D{2,}?) ?\d+")
_HIGHEST_ROWS = 40  # a title, and whatever else may stand above the header


class Columns(NamedTuple):
    header: int  # its row; -1 where there is none
    places: dict[str, int]  # by kind
    platform: str = ""  # whose numbers the column `id` holds


def columns_of(rows: Rows) -> Columns | None:
    """Finds the header and what each column holds. Gives None if no column says who a student is."""
    filled = [number for number, row in enumerate(rows) if any(row)][:_HIGHEST_ROWS]
    found = [Columns(number, _by_headings(rows[number])) for number in filled]
    named = [columns for columns in found if _IDENTIFYING & columns.places.keys()]
    best = max(named, key=lambda c: (len(c.places), sum(map(bool, rows[c.header]))), default=None)
    columns = best or _above_the_students(rows, filled)
    if columns is None:
        return None
    index = columns.places
    body = [row for row in rows[columns.header + 1 :] if sum(map(bool, row)) > 1]
    first = index.get("id", 0)
    is_worksheet = _is_worksheet([row[first:] for row in body], first not in index.values())
    if is_worksheet:
        index = {kind: column for kind, column in index.items() if column != first} | {"id": first}
    if is_worksheet or not index.keys() & (_IDENTIFYING - {"email"}):
        _add_by_content(index, body)
    elif "email" not in index:
        for column in reversed(_unknown_columns(index, body, EMAIL.fullmatch)):
            if len({tuple(row[column : column + 1]) for row in body}) * 2 > len(body):  # not their tutors'
                index["email"] = column
    headings = {run_together(cell) for cell in rows[columns.header]}
    is_gradebook = "id" in index and (
        any(heading.startswith("sis") for heading in headings) or {"student", "section"} <= headings
    )
    return Columns(columns.header, index, "Moodle" if is_worksheet else "Canvas" if is_gradebook else "")


def _by_headings(row: Sequence[str]) -> dict[str, int]:
    index: dict[str, int] = {}
    if any(EMAIL.fullmatch(cell) for cell in row):
        return index
    # A remark in brackets, such as a unit, is no part of a heading; Canvas's assignments end in a number.
    spellings = [
        {run_together(cell), run_together(re.sub(r"\(\D*\)$", "", cell))} if len(cell) < 60 else set()
        for cell in row
    ]
    for kind, choices in _HEADINGS.items():
        for choice in choices:
            for column, spelt in enumerate(spellings):
                if column not in index.values() and any(re.fullmatch(choice, heading) for heading in spelt):
                    index.setdefault(kind, column)
    return index


def _above_the_students(rows: Rows, filled: Sequence[int]) -> Columns | None:
    """Takes the row above the first student for the header.

    In an unknown language, the students start with the first e-mail address or Moodle identifier.
    """
    for number in filled:
        row = rows[number]
        if any(EMAIL.fullmatch(cell) for cell in row) or (
            len(row) > 2 and _is_worksheet(rows[number : number + 2], True)
        ):
            return Columns(number - 1, _by_headings(rows[number - 1]) if number else {})
    return None


def _is_worksheet(body: Rows, has_unknown_heading: bool) -> bool:
    """Whether each row starts with a translated `Participant 101`, as in Moodle's worksheet."""
    starts = [found[1] for row in body if row and (found := _IDENTIFIER.fullmatch(row[0]))]
    if len(starts) * 2 <= len(body) or len(set(starts)) > 1:
        return False
    return bool(PARTICIPANT.match(starts[0])) or (has_unknown_heading and len(body[0]) > 5)


def _add_by_content(index: dict[str, int], body: Rows) -> None:
    """Recognises further columns by their cells, and adds them to the index.

    Moodle puts the names first, and the e-mail address and the number among the next columns.
    """
    for kind, fits in (
        ("email", EMAIL.fullmatch),
        ("number", re.compile(r"[A-Za-z]{0,2}\d{4,12}").fullmatch),
    ):
        if kind not in index and (columns := _unknown_columns(index, body, fits)):
            index[kind] = columns[0]
    if index.keys() & {"name", "last"}:
        return
    names = [
        column for column in _unknown_columns(index, body, re.compile(r"[^\d@:]+").fullmatch) if column < 3
    ]
    if "id" in index:  # under blind marking the status follows, which many rows share
        names = [c for c in names if c == 1 and len({row[c] for row in body}) * 4 > len(body) * 3]
    if len(names) == 1:
        index["name"] = names[0]
    elif names:
        index["first"], index["last"] = names[:2]


def _unknown_columns(index: dict[str, int], body: Rows, fits: Callable[[str], object]) -> list[int]:
    """Gives the columns that have no kind so far, and most of whose cells fit."""
    return [
        column
        for column in range(max(map(len, body), default=0))
        if column not in index.values()
        and sum(column < len(row) and bool(fits(row[column])) for row in body) * 2 > len(body)
    ]
