"""A roster gives the same students however it was saved."""

import io

import openpyxl
import pytest

from kato_engine.errors import KatoError
from kato_engine.intake.roster import read_roster
from kato_engine.model.owners import Person
from tests.engine.intake.downloads import PDF, THREE_RULES, zipped

HEADER = ["id", "name", "number", "email", "group", "team"]
ROWS = [
    ["aost", "Ada Öst", "0012345", "ada@example.org", "Monday", "1"],
    ["bberg", "Berg, Bo", "7654321", "bo@example.org", "Friday", ""],
]
PEOPLE = [
    Person("Ada Öst", "0012345", "ada@example.org", "aost", "", "Monday", "1"),
    Person("Berg, Bo", "7654321", "bo@example.org", "bberg", "", "Friday", ""),
]


@pytest.fixture
def people(write_class):
    def read_people(content):
        return [row.person for row in read_roster(write_class({"list.csv": content}) / "list.csv").rows]

    return read_people


def as_text(rows, separator=",", line_end="\n"):
    lines = (separator.join(f'"{cell}"' if separator in cell else cell for cell in row) for row in rows)
    return line_end.join(lines) + line_end


def as_workbook(*sheets):
    workbook = openpyxl.Workbook()
    for rows in sheets:
        sheet = workbook.create_sheet()
        for row in rows:
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in row])
        for cell in sheet["C"]:
            cell.number_format = "0000000"
    workbook.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "mac-roman"])
@pytest.mark.parametrize("title", [[], [["Students, by name"], ["Name"], []]])
def test_separators_encodings_and_titles(people, separator, encoding, title):
    rows = [*title, [f" {heading.upper()}" for heading in HEADER], ROWS[0], [], ROWS[1], ["Total: 2"]]
    assert people(as_text(rows, separator, "\r\n").encode(encoding)) == PEOPLE


@pytest.mark.parametrize("encoding", ["cp1250", "utf-8"])
def test_central_european_names(people, encoding):
    names = ["Łukasz Wiśniewski", "Jiří Dvořák", "Małgorzata Dąbrowska"]
    assert [person.name for person in people("\n".join(["name", *names]).encode(encoding))] == names


@pytest.mark.parametrize(
    "sheets",
    [
        [[["Logic Programming"], [], HEADER, *ROWS]],
        [[["Notes"], ["Name"], ["Ask the office"]], [HEADER, *ROWS]],
        [[HEADER, ROWS[0]], [HEADER, ROWS[1]]],
    ],
)
def test_xlsx(people, sheets):
    assert people(as_workbook(*sheets)) == PEOPLE


@pytest.mark.parametrize("number", ['="0012345"', "'0012345", '"0,012,345"', "0012345.0"])
def test_what_spreadsheets_do_to_numbers(people, number):
    assert people(f"sep=;\nName;Matr.-Nr.\nAda;{number}\n") == [Person("Ada", "0012345")]


@pytest.mark.parametrize(
    "text",
    [
        "First name,Last name,ID number,Email address,Groups\nAda,Ost,12345,a@example.org,Mo",
        "Vorname;Nachname;ID-Nummer;E-Mail-Adresse;Gruppen\nAda;Ost;12345;a@example.org;Mo",
        "Nr.;Name;Vorname;Matrikelnummer;Mail;Übungsgruppe\n1;Ost;Ada;12345;a@example.org;Mo",
        "Prénom,Nom,Numéro d’identification,Adresse de courriel,Groupes\nAda,Ost,12345,a@example.org,Mo",
        "Nombre,Apellido(s),Número de ID,Dirección de correo,Grupos\nAda,Ost,12345,a@example.org,Mo",
        "Keresztnév,Vezetéknév,Azonosítószám,Cím,Group\nAda,Ost,12345,a@example.org,Mo",
    ],
)
def test_participants_in_other_languages(people, text):
    assert people(text) == [Person("Ada Ost", "12345", "a@example.org", group="Mo")]


@pytest.mark.parametrize(
    ("header", "identifier"),
    [
        ("Identifier,Full name,ID number,Email address,Status,Grade", "Participant "),
        ("ID,Vollständiger Name,ID-Nummer,E-Mail-Adresse,Status,Bewertung", "Teilnehmer/in"),
        ("Tunniste,Koko nimi,Tunnistenumero,Sähköposti,Tila,Arvosana", "Osallistuja "),
    ],
)
def test_moodles_worksheet(people, header, identifier):
    text = f"{header}\n{identifier}101,Ada Ost,12345,a@example.org,in,\n"
    text += f"{identifier}7,Bo,54321,b@example.org,in,\n"
    assert people(text) == [
        Person("Ada Ost", "12345", "a@example.org", account="101"),
        Person("Bo", "54321", "b@example.org", account="7"),
    ]


def test_merged_cells_hold_for_each_of_their_rows(people):
    workbook = openpyxl.Workbook()
    for row in (["id", "team"], ["ada", "Red"], ["bo"], ["cy"]):
        workbook.active.append(row)
    workbook.active.merge_cells("B2:B3")
    workbook.save(stream := io.BytesIO())
    assert [person.team for person in people(stream.getvalue())] == ["Red", "Red", ""]


def test_a_team_is_one_however_it_is_spelt(people):
    assert {person.team for person in people("id,team\na,Team 1\nb,team1\nc,TEAM 1.")} == {"Team 1"}


def test_moodles_worksheet_with_its_columns_moved(people):
    assert people("Full name,Identifier\nAda,Participant 7\n") == [Person("Ada", account="7")]


def test_moodles_worksheet_under_blind_marking(people):
    text = "Identifier,Status,Grade\nParticipant 101,Submitted,\nParticipant 102,No submission,\n"
    assert people(text) == [Person(account="101"), Person(account="102")]


def test_canvass_gradebook(people):
    text = (
        "\ufeffStudent;ID;SIS User ID;SIS Login ID;Section;Team (4711);Lamps (812)\n"
        ";;;;;Manual Posting;\n"
        "    Points Possible;;;;;5,00;10,00\n"
        "Ost, Ada;11;0012345;aost;Monday;5,00;9,50\n"
        f"Student, Test;99;;{'ab12' * 10};Monday;;\n"
    )
    assert people(text) == [Person("Ost, Ada", "0012345", login="aost", account="11", group="Monday")]


def test_totals_and_remarks_are_no_students_but_similar_names_are(people):
    text = "name,id\nSum Ting,s1\n# late, see mail\nSum,1\nExported on: Monday\n2 students\n"
    assert people(text) == [Person("Sum Ting", login="s1")]


def test_one_column_of_names_with_commas(people):
    assert people("Name\nOst, Ada\nBerg, Bo\n") == [Person("Ost, Ada"), Person("Berg, Bo")]


def test_a_list_without_a_header_loses_nobody(people):
    assert [person.name for person in people("Ada Ost,12345,a@example.org\nBo,54321,b@example.org")] == [
        "Ada Ost",
        "Bo",
    ]


def test_a_student_listed_once_for_each_group_is_one(people):
    assert people("number,name,group\n1,Ada,A\n1,Ada,B\n") == [Person("Ada", "1", group="A, B")]


@pytest.mark.parametrize("word", ["-", "0", "none", "n/a", "keine"])
def test_words_for_no_team(people, word):
    assert people(f"id,team\nada,{word}\n") == [Person(login="ada")]


@pytest.mark.parametrize(
    ("rows", "teams"),
    [("a,Mo,1\nb,Mo,1\nc,Fr,1\nd,Fr,1", ["Mo 1", "Mo 1", "Fr 1", "Fr 1"]), ("a,Mo,1\nb,Fr,1", ["1", "1"])],
)
def test_teams_may_be_numbered_within_groups_or_span_them(people, rows, teams):
    assert [person.team for person in people(f"id,group,team\n{rows}")] == teams


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no header"),
        (THREE_RULES, "no header"),
        ("id,name\n", "no students"),
        ("name,number\nOst, Ada,12345\n", "Row 2 .*more cells"),
        ("name,number\nAda,1.23457E+11\n", "Row 2 .*last digits"),
        ("name,number\nAda,1\nBo,1\n", "Rows 2 and 3"),
        (PDF, "not a table"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old Excel"),
        (zipped({"content.xml": ""}), "not an xlsx"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_what_cannot_be_read_is_refused_with_the_cause(people, content, cause):
    with pytest.raises(KatoError, match=cause) as refusal:
        people(content)
    assert "list.csv" in str(refusal.value)


def test_a_missing_roster(tmp_path):
    with pytest.raises(KatoError, match="does not exist"):
        read_roster(tmp_path / "list.csv")
