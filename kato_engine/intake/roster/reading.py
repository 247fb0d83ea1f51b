"""Reads a roster: a platform's export or the grader's own list, as CSV or xlsx."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.errors import KatoError
from kato_engine.intake import limits
from kato_engine.intake.decoding import clean_name, wide_encoding
from kato_engine.intake.notices import OnRoster
from kato_engine.intake.roster.columns import Columns, columns_of
from kato_engine.intake.tables import Rows, rows_of_text, sheets_of_workbook
from kato_engine.intake.times import sortable_time
from kato_engine.model.owners import Person, key_of
from kato_engine.names.spellings import folded

_NOTHING = lazy_regex(r"\W*|#?[Nn]/[Aa]|NaN|NULL|k\. ?A\.")
_NO_TEAM = lazy_regex(
    r"0|na|nan|null|no(ne)?|nein|solo|alone|allein|einzel\w*|individual|tb[ad]|keine?s?"
    r"|(no|keine?|ohne|default) \w+|standardgruppe",
    re.IGNORECASE,
)
_TOTAL = lazy_regex(r"(grand |sub)?(totals?|sum(me)?|gesamt\w*|count|anzahl|average|mittelwert)\W*\d*", re.I)
_REMARK = lazy_regex(r"#.*|.*:( .*)?|\d+ \w{4,}.*|totals? .*", re.IGNORECASE)
_TEST_STUDENT = lazy_regex(r"student, test|test student|test(teilnehmer|student)\w*", re.IGNORECASE)
_GROUPED_DIGITS = lazy_regex(r"\d{1,3}(?:([,.' ])\d{3})(?:\1\d{3})*")
_ROUNDED = lazy_regex(r"\d[.,]\d+e\+?\d+", re.IGNORECASE)
_LARGEST_TEAM = 8
_SAVE_AGAIN = "Save it as CSV or xlsx."


class Row(NamedTuple):
    """One student of the roster."""

    person: Person
    line: int
    ids: tuple[str, ...] = ()  # each id and user name that is given
    files: tuple[str, ...] = ()  # the paths of their files, in Dolos's list
    handed_in: str = ""


class Roster(NamedTuple):
    name: str  # of its file
    rows: tuple[Row, ...]
    platform: str = ""  # whose numbers the accounts are
    notices: tuple[str, ...] = ()


def read_roster(path: Path, loaded: bytes = b"") -> Roster:
    """Reads the students; of a workbook, from the sheets that say most about them.

    `loaded` is its content where it lay inside the source, which may be a packed file.
    """
    tables = [
        (rows, columns) for rows in _tables(path, loaded or _content(path)) if (columns := columns_of(rows))
    ]
    if not tables:
        raise KatoError(
            f"The roster {path} has no header that Kato knows. Put a row above the students that names "
            "the columns, out of id, name, number, email, group and team."
        )
    most = max(len(columns.places) for _, columns in tables)
    alike = [table for table in tables if len(table[1].places) == most]  # perhaps one sheet for each group
    rows = _merged(path, _without_placeholders([row for table in alike for row in _rows(path, *table)]))
    if not rows:
        raise KatoError(f"The roster {path} has a header, but no students below it.")
    rows = _with_teams_by_group(_spelt_alike(rows))
    sizes = Counter(row.person.team for row in rows if row.person.team)
    notices = tuple(
        OnRoster.LARGE_TEAM.of(f"{size:,}") for _, size in sizes.most_common(1) if size > _LARGEST_TEAM
    )
    return Roster(clean_name(path.name), tuple(rows), alike[0][1].platform, notices)


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            cause = "is not a file" if path.exists() else "does not exist"
            raise KatoError(f"The roster {path} {cause}. Give a CSV or xlsx file.")
        with path.open("rb") as stream:
            return stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise KatoError(f"Cannot read the roster {path}: {error.strerror}. Check its permissions.") from error


def _tables(path: Path, data: bytes) -> list[Rows]:
    if len(data) > limits.FILE_BYTES:
        raise KatoError(f"The roster {path} is larger than any list of students. Check the path.")
    if data.startswith(b"PK\x03\x04"):
        try:
            return list(sheets_of_workbook(data))
        except Exception as error:  # the zip, the XML and the workbook each have errors of their own
            raise KatoError(f"The roster {path} is damaged, or is not an xlsx file. {_SAVE_AGAIN}") from error
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise KatoError(f"The roster {path} is an old Excel file, or has a password. {_SAVE_AGAIN}")
    if data.startswith(b"%PDF") or (b"\x00" in data.rstrip(b"\x00") and not wide_encoding(data)):
        raise KatoError(f"The roster {path} is not a table. {_SAVE_AGAIN}")
    return [rows_of_text(data)]


def _rows(path: Path, table: Rows, columns: Columns) -> Iterator[Row]:
    header = table[columns.header] if columns.header >= 0 else []
    for line, cells in enumerate(table[columns.header + 1 :], columns.header + 2):
        if len(header) == 1 and columns.places.keys() == {"name"}:  # the comma in "Ost, Ada" is no separator
            cells = [", ".join(filter(None, cells))]
        said = {
            kind: cells[column]
            for kind, column in columns.places.items()
            if column < len(cells) and not _NOTHING.fullmatch(cells[column])
        }
        if cells[-1:] == ["#"]:  # Brightspace ends each row so, and starts numbers and user names so
            said = {kind: cell.removeprefix("#") for kind, cell in said.items()}
        if cells == header or not _is_student(said, cells, columns):
            continue
        if any(header) and any(cells[len(header) :]) and len(header) > 1:
            raise KatoError(
                f"Row {line} of the roster {path} has more cells than its header. "
                "Put quotation marks around a name that holds a comma, or give each column a heading."
            )
        if rounded := next(filter(_ROUNDED.fullmatch, (said.get("number", ""), said.get("id", ""))), ""):
            raise KatoError(
                f"Row {line} of the roster {path} has the number {rounded}, whose last digits a spreadsheet "
                "has dropped. Format that column as text, and export the roster again."
            )
        yield _row(said, line, columns.platform)


def _is_student(said: dict[str, str], cells: Sequence[str], columns: Columns) -> bool:
    """Tells whether a row is a student's, and not empty, a remark, a total or one that Canvas adds."""
    if columns.platform == "Canvas":
        login = said.get("login", "")
        is_test = _TEST_STUDENT.fullmatch(_name(said)) or re.fullmatch(r"[0-9a-f]{40}", login)
        return _digits(said.get("id", "")).isdigit() and not (is_test and "number" not in said)
    if not said.keys() - {"group", "team", "time", "status"}:
        return False
    first, *others = filter(None, cells)
    is_remark = _REMARK.fullmatch(first) and (first.startswith("# ") or first.endswith(":") or not others)
    return "@" in said.get("email", "") or not (is_remark or _TOTAL.fullmatch(first))


def _row(said: dict[str, str], line: int, platform: str) -> Row:
    id_, login, account = _digits(said.get("id", "")), said.get("login", ""), ""
    if platform:
        id_, account = "", re.sub(r"\D", "", id_)
    group, team = (re.sub(r"^(\d+)[.,]0+$", r"\1", said.get(kind, "")) for kind in ("group", "team"))
    person = Person(
        name=_name(said),
        number=_digits(said.get("number", "")),
        email=said.get("email", ""),
        login=id_ or login,
        account=account,
        group=group,
        team="" if _NO_TEAM.fullmatch(team) else team,
    )
    files = (said["file"].replace("\\", "/"),) if "file" in said else ()
    if files and not any((person.name, person.number, person.email, person.login)):
        person = person._replace(login=files[0])
    return Row(person, line, tuple(filter(None, (id_, login))), files, sortable_time(said.get("time", "")))


def _name(said: dict[str, str]) -> str:
    """Puts a student's full name together from the cells.

    Beside a column of first names, `Name` holds the last names; and the other way round.
    """
    first, last, name = (said.get(kind, "") for kind in ("first", "last", "name"))
    if first and last:
        return f"{first} {last}"
    if name and f" {first or last} " in f" {name.replace(',', ' ')} " and name != (first or last):
        return name
    return " ".join(filter(None, (first, name, last)))


def _digits(number: str) -> str:
    """Undoes what a spreadsheet does to a number: 1,234,567 and 1234567.0."""
    if _GROUPED_DIGITS.fullmatch(number):
        return re.sub(r"\D", "", number)
    found = re.fullmatch(r"([\d,.' ]+)[.,]00?", number)
    return re.sub(r"\D", "", found[1]) if found else number


def _without_placeholders(rows: Sequence[Row]) -> list[Row]:
    """Drops a word such as `Erasmus` that several students have in place of a number."""
    holders = Counter(number for number, _ in {(row.person.number, row.person.name) for row in rows})
    words = {number for number, count in holders.items() if count > 1 and not re.search("[1-9]", number)}
    return [r._replace(person=r.person._replace(number="")) if r.person.number in words else r for r in rows]


def _merged(path: Path, rows: Sequence[Row]) -> list[Row]:
    """Merges the rows into one a student. Some lists repeat a student for each group or file."""
    merged: dict[str, Row] = {}
    for row in rows:
        # Rows with nothing but equal names may well be two people.
        is_bare = not (row.files or row.ids or row.person.number or row.person.email or row.person.account)
        first = merged.setdefault(f"{row.line} {len(merged)}" if is_bare else key_of(row.person), row)
        if first is row:
            continue
        if len({first.person.name.casefold(), row.person.name.casefold()} - {""}) > 1:
            raise KatoError(
                f"Rows {first.line} and {row.line} of the roster {path} give two names the same number, "
                "id or e-mail address. Correct one of them."
            )
        groups = dict.fromkeys(filter(None, (*first.person.group.split(", "), row.person.group)))
        person = Person(*(old or new for old, new in zip(first.person, row.person, strict=True)))
        number = max(first.person.number, row.person.number, key=len)  # the one that kept its zeros
        merged[key_of(row.person)] = Row(
            person._replace(number=number, group=", ".join(groups)),
            first.line,
            (*first.ids, *row.ids),
            (*first.files, *row.files),
            max(first.handed_in, row.handed_in),
        )
    return list(merged.values())


def _spelt_alike(rows: Sequence[Row]) -> list[Row]:
    """Gives each group and team its first spelling, so that `Team 1` and `team1` are one."""
    first: dict[tuple[str, str], str] = {}

    def spelt(kind: str, label: str) -> str:
        return (
            first.setdefault((kind, folded(label).replace(" ", "").rstrip(".").lstrip("0")), label)
            if label
            else ""
        )

    return [
        row._replace(
            person=person._replace(group=spelt("group", person.group), team=spelt("team", person.team))
        )
        for row in rows
        for person in [row.person]
    ]


def _with_teams_by_group(rows: list[Row]) -> list[Row]:
    """Puts the group before each team's name, where two groups each have a whole team of one name."""
    members = Counter((row.person.team, row.person.group) for row in rows if row.person.team)
    whole: dict[str, int] = defaultdict(int)
    for (team, _), count in members.items():
        whole[team] += count > 1
    if max(whole.values(), default=0) < 2:
        return rows
    return [
        row._replace(person=row.person._replace(team=f"{row.person.group} {row.person.team}".strip()))
        if row.person.team
        else row
        for row in rows
    ]
