"""Platforms' downloads in which a student could be flagged against themselves, a team mate or a tutor."""

import json

import pytest

from kato_engine.intake.times import sortable_time
from kato_engine.model.owners import teams_of
from tests.engine.intake.downloads import (
    ONE_RULE,
    PDF,
    THREE_RULES,
    TWO_RULES,
    names,
    paths,
    reasons,
    rules,
    zipped,
)

FACT = "lamp(1).\n"


def owners(class_):
    return {submission.id: submission.owner for submission in class_.submissions}


def test_canvas_reads_an_instance_beside_the_program_of_the_same_name(download):
    class_ = download(
        {"ada_11_901_plan.dl": TWO_RULES, "ada_11_902_plan-1.dl": FACT, "bo_LATE_12_903_p.dl": FACT}
    )
    assert paths(class_)["ada"] == ["plan-1.dl", "plan.dl"]
    assert [(owner.account, owner.late) for owner in owners(class_).values()] == [("11", False), ("12", True)]


def test_canvas_team_mates_share_an_attachment_and_copiers_do_not(download):
    files = ["ostada_11_901_p.lp", "bergbo_12_901_p.lp", "dahlcy_13_902_p.lp", "team_2_14_903_p.lp"]
    class_ = download(dict.fromkeys(files, TWO_RULES), "submissions")
    assert teams_of(class_.submissions) == (("bergbo", "ostada"),)


@pytest.mark.parametrize("joint", ["_/", "/", "_"])
@pytest.mark.parametrize(("one", "two"), [("Team 1", "Team 2"), ("G-1", "G-2"), ("Red", "Blue")])
def test_older_moodle_repeats_a_teams_files(download, joint, one, two):
    members = [f"{one}-Anna-Lena Ost", f"{one}-Bo Berg", f"{two}-Cy Dahl", f"{two}-Di Ek"]
    files = {f"{who}_{n}_assignsubmission_file{joint}p.lp": TWO_RULES for n, who in enumerate(members, 101)}
    class_ = download(files)  # the second team has copied from the first
    assert set(teams_of(class_.submissions)) == {tuple(members[:2]), tuple(members[2:])}
    assert names(class_)[members[0]] == "Anna-Lena Ost"
    assert owners(class_)[members[0]].team == one


def test_moodle_double_names_make_no_team(download):
    people = ["Anna-Lena Ost", "Anna-Maria Berg", "Cy Dahl"]
    files = {f"{who}_{n}_assignsubmission_file/p.lp": TWO_RULES for n, who in enumerate(people)}
    assert teams_of(download(files).submissions) == ()


def test_moodles_feedback_files_are_nobodys_work(download):
    files = [
        "Ada_1_assignsubmission_file/p.lp",
        "Ada_1_assignfeedback_file/m.lp",
        "Bo_2_assignfeedback_file_m.lp",
    ]
    assert paths(download(dict.fromkeys(files, ONE_RULE))) == {"Ada": ["p.lp"]}


@pytest.mark.parametrize("beside", ["results/ada.lp", "Feedback_files/ada/p.lp", "model_solution.lp"])
def test_the_staffs_folders_beside_the_submissions_are_no_students(download, beside):
    class_ = download(dict.fromkeys(["submissions/ada.lp", "submissions/bo.lp", beside], ONE_RULE))
    assert (list(rules(class_)), list(reasons(class_))) == (["ada", "bo"], [beside])


def test_an_empty_attempt_does_not_replace_an_answer_in_a_document(download):
    answer = "{\\rtf1\\ansi " + THREE_RULES.replace("\n", "\\par ") + "}"
    files = {
        "Sheet_ada_attempt_2025-03-01-10-00-00_a.rtf": answer,
        "Sheet_ada_attempt_2025-03-02-10-00-00.txt": "",
    }
    assert rules(download(files)) == {"ada": 3}


def test_openolats_task_need_not_be_readable(download):
    files = {"Ost_Ada_aost/1_task/sheet.pdf": PDF, "Ost_Ada_aost/2_submissions/p.lp": ONE_RULE}
    assert rules(download(files)) == {"Ost_Ada_aost": 1}


def test_moodle_namesakes_know_their_other_ids(download):
    class_ = download({f"Li Wei_{n}_assignsubmission_file/p.lp": ONE_RULE for n in (100, 200)})
    assert "Li Wei" in owners(class_)["Li Wei 100"].other_ids


@pytest.mark.parametrize("joint", ["/", " - "])
@pytest.mark.parametrize("colon", [":", "_", ""])
def test_brightspace(download, joint, colon):
    def attempt(who, time):
        return f"{who} - {time.replace(':', colon)}{joint}"

    class_ = download(
        {
            attempt("41-700 - Ada Ost", "Sep 9, 2025 11:31 AM") + "p.lp": THREE_RULES,
            attempt("41-700 - Ada Ost", "Oct 1, 2025 12:05 AM") + "p.lp": THREE_RULES,
            attempt("41-700 - Ada Ost", "Oct 1, 2025 6:31 PM") + "p - 2025 10.lp": ONE_RULE,
            attempt("42-700 - Bo Berg-Ek", "Sep 12, 2025 6:31 PM") + "hw.zip": zipped({"p.lp": TWO_RULES}),
            attempt("43-700 - Team 7 - Cy Dahl", "Sep 12, 2025 6:31 PM") + "p.lp": ONE_RULE,
            attempt("43-700 - Team 7 - Di Ek", "Sep 13, 2025 6:31 PM") + "p.lp": TWO_RULES,
            "index.html": f"<html><body>{ONE_RULE}</body></html>",
        }
    )
    assert rules(class_) == {"Ada Ost": 1, "Bo Berg-Ek": 2, "Team 7": 2}
    assert (owners(class_)["Ada Ost"].handed_in, owners(class_)["Ada Ost"].account) == (
        "2025-10-01 18:31",
        "41",
    )
    assert class_.notices == ()


def test_a_late_namesake_changes_no_id_where_the_platform_gives_times(download):
    files = ["52-7 - Li Wei - Sep 1, 2025 631 PM/p.lp", "51-7 - Li Wei - Sep 9, 2025 631 PM/p.lp"]
    assert rules(download(dict(zip(files, (ONE_RULE, TWO_RULES), strict=True)))) == {
        "Li Wei": 1,
        "Li Wei 51": 2,
    }


def test_a_forgotten_instance_does_not_replace_the_program(download):
    files = {
        "41-7 - Ada Ost - Sep 1, 2025 631 PM/p.lp": TWO_RULES,
        "41-7 - Ada Ost - Sep 1, 2025 640 PM/instance.lp": FACT,
    }
    assert paths(download(files)) == {"Ada Ost": ["instance.lp", "p.lp"]}


@pytest.mark.parametrize(
    ("work", "feedback"),
    [
        ("Submission attachment(s)", "Feedback Attachment(s)"),
        ("Adjuntos del envío", "Adjuntos de los comentarios"),
        ("Liitteet", "Palaute"),
    ],
)
def test_sakai_feedback_is_not_the_students_work(download, work, feedback):
    ada, bo = "Lamps/Ost, Ada(aost)", "Lamps/Berg, Bo(bberg)"
    class_ = download(
        {
            f"{ada}/{work}/p.lp": ONE_RULE,
            f"{ada}/{feedback}/model.lp": THREE_RULES,
            f"{ada}/timestamp.txt": "20250301100000123",
            f"{ada}/comments.txt": THREE_RULES,
            f"{bo}/{work}/q.lp": FACT,
            f"{bo}/{feedback}/model.lp": THREE_RULES,
            f"{bo}/Berg, Bo(bberg)_submissionText.html": f"<p>{ONE_RULE}</p>",
            f"{bo}/feedbackText.html": f"<p>{THREE_RULES}</p>",
            "Lamps/Dahl, Cy(cdahl)/comments.txt": "",
            "Lamps/grades.csv": "Display ID,ID,Last Name,First Name,grade\n",
        }
    )
    assert rules(class_) == {"Berg, Bo(bberg)": 2, "Dahl, Cy(cdahl)": 0, "Ost, Ada(aost)": 1}
    assert paths(class_)["Ost, Ada(aost)"] == ["p.lp"]
    assert names(class_)["Ost, Ada(aost)"] == "Ada Ost"
    assert owners(class_)["Ost, Ada(aost)"].handed_in == "2025-03-01 10:00:00 UTC"
    assert bool(class_.notices) == (work == "Liitteet")


def test_openolat(download):
    top = "ita_Lamps_2025-03-01T10-00-00"
    class_ = download(
        {
            f"{top}/Ost_Ada_aost/1_task/start.lp": FACT,
            f"{top}/Ost_Ada_aost/2_submissions/p.lp": THREE_RULES,
            f"{top}/Ost_Ada_aost/3_corrections/p.lp": THREE_RULES,
            f"{top}/Ost_Ada_aost/4_revisions_1/p.lp": FACT + ONE_RULE,
            f"{top}/Ost_Ada_aost/5_corrections_1/p.lp": THREE_RULES,
            f"{top}/Berg_Bo_bberg/1_task/start.lp": FACT,
            f"{top}/Berg_Bo_bberg/2_submissions/p.lp": FACT + TWO_RULES,
            f"{top}/Dahl_Cy_cdahl/1_task/start.lp": FACT,
            f"{top}/solutions/model.lp": THREE_RULES,
        }
    )
    assert rules(class_) == {"Berg_Bo_bberg": 2, "Dahl_Cy_cdahl": 0, "Ost_Ada_aost": 1}
    assert names(class_)["Ost_Ada_aost"] == "Ada Ost"
    assert reasons(class_)[f"{top}/solutions/model.lp"] == "the model solution"


def test_openolat_groups(download):
    files = {f"grouptask_Lamps_1/Red_Team_{key}/1_submissions/p.lp": ONE_RULE for key in (71, 72)}
    assert names(download(files)) == {"Red_Team_71": "Red Team", "Red_Team_72": "Red Team"}


@pytest.mark.parametrize("top", ["submissions/", ""])
def test_submitty_reads_the_active_version(download, top):
    history = [{"version": n, "time": f"2025-03-0{n} 10:00:00-0500"} for n in (1, 2, 3)]
    class_ = download(
        {
            f"{top}ada/user_assignment_settings.json": json.dumps({"active_version": 2, "history": history}),
            f"{top}ada/1/p.lp": ONE_RULE,
            f"{top}ada/2/p.lp": TWO_RULES,
            f"{top}ada/3/p.lp": THREE_RULES,
            f"{top}bo/user_assignment_settings.json": "{broken",
            f"{top}bo/9/p.lp": THREE_RULES,
            f"{top}bo/10/p.lp": ONE_RULE,
        }
    )
    assert rules(class_) == {"ada": 2, "bo": 1}
    assert owners(class_)["ada"].handed_in == "2025-03-02 10:00:00 -0500"


@pytest.mark.parametrize("version", ["1/", ""])
def test_submitty_with_results_and_checkouts(download, version):
    class_ = download(
        {
            f"submissions/ada/{version}p.lp": ONE_RULE,
            f"submissions/bo/{version}.submit.VCS_CHECKOUT": "",
            f"checkout/bo/{version}p.lp": TWO_RULES,
            f"results/ada/{version}test01/expected.lp": THREE_RULES,
        }
    )
    assert rules(class_) == {"ada": 1, "bo": 2}


@pytest.mark.parametrize(
    "files",
    [
        {
            "Lamp-Sheet_3-ga12ost-4711.lp": ONE_RULE,
            "Lamp-Sheet_3-bo.berg-4800.zip": zipped({"p.lp": TWO_RULES}),
        },
        {"lp-Lamps-301-ga12ost.zip": zipped({"p.lp": ONE_RULE}), "lp-Lamps-302-bo.berg/p.lp": TWO_RULES},
    ],
)
def test_artemis(download, files):
    assert rules(download(files)) == {"bo.berg": 2, "ga12ost": 1}


@pytest.mark.parametrize(
    "stems",
    [
        ["hw-ada-1", "hw-bo-2"],
        ["hw-ada-25", "hw-bo-25"],
        ["student-10", "student-11"],
        ["hw-bo-2025001", "hw-li-2025002", "hw-li-2025003"],
    ],
)
def test_names_that_only_resemble_those_of_artemis(download, stems):
    assert list(rules(download({f"{stem}.lp": ONE_RULE for stem in stems}))) == stems


@pytest.mark.parametrize("folder", ["", "Blatt 3/"])
def test_studip(download, folder):
    listing = (
        "Name;Größe;Vorname;Nachname;Downloads;Datum;Pfad\n"
        f"p.lp;40;Ada;Öst;0;01.03.2025 10:00;{folder}p.lp\n"
        f"facts.lp;9;Ada;Öst;0;02.03.2025 09:30;{folder}facts.lp\n"
        f"p[1].lp;80;Bo;Berg;0;01.03.2025 11:00;{folder}p[1].lp\n"
    )
    files = {"p.lp": ONE_RULE, "facts.lp": FACT, "p[1].lp": THREE_RULES, "late.lp": ONE_RULE}
    files = {folder + name: text for name, text in files.items()}
    class_ = download({**files, "archive_filelist.csv": listing.encode("cp1252")})
    assert rules(class_) == {"Ada Öst": 2, "Bo Berg": 3, "late": 1}
    assert owners(class_)["Ada Öst"].handed_in == "2025-03-02 09:30"
    assert "late.lp" in class_.notices[0]


def test_ilias_with_feedback_and_folded_letters(download):
    class_ = download(
        {
            "Blatt 3/Abgaben/Y__lmaz_Can_cyil_90/p.lp": TWO_RULES,
            "Blatt 3/Abgaben/Y__lmaz_Can_cyil_90/p (2).lp": FACT,
            "Blatt 3/Abgaben/Nowak___ukasz_lnow_91/Verspaetet - p.lp": ONE_RULE,
            "Blatt 3/Abgaben/___________wli_92/p.lp": ONE_RULE,
            "Blatt 3/Feedback_files/Y__lmaz_Can_cyil_90/p.lp": THREE_RULES,
        }
    )
    assert rules(class_) == {"Nowak___ukasz_lnow": 1, "Y__lmaz_Can_cyil": 3, "___________wli": 1}
    assert [(owner.account, owner.late) for owner in owners(class_).values()] == [
        ("91", True),
        ("90", False),
        ("92", False),
    ]


@pytest.mark.parametrize(
    ("typed", "headings"),
    [
        (TWO_RULES, ("Submission Field", "Comments", "Files")),
        (
            "".join(f"<p>{line}</p>" for line in TWO_RULES.splitlines()),
            ("Submission Field", "Comments", "Files"),
        ),
        (TWO_RULES, ("Übermittlungsfeld", "Kommentare", "Dateien")),
    ],
)
def test_blackboards_text_box_counts_where_there_is_no_other_program(download, typed, headings):
    def receipt(name, text):
        box, comments, files = headings
        return f"Name: {name}\nAssignment: Sheet\n\n{box}:\n{text}\n\n{comments}:\nNone.\n\n{files}:\nNone.\n"

    time = "attempt_2025-03-01-10-00-00"
    class_ = download(
        {
            f"Sheet_ada_{time}.txt": receipt("Ada Ost (ada)", typed),
            f"Sheet_bo_{time}.txt": receipt("Bo Berg (bo)", typed),
            f"Sheet_bo_{time}_p.lp": ONE_RULE,
            f"Sheet_cy_{time}.txt": receipt("Cy Dahl (cy)", "There is no student submission text data."),
        }
    )
    assert rules(class_) == {"ada": 2, "bo": 1, "cy": 0}
    assert owners(class_)["bo"].handed_in == "2025-03-01 10:00:00"


@pytest.mark.parametrize(
    ("name", "metadata"),
    [
        ("csv", 'Name,Email,Submission ID\nAda Ost,a@example.org,123\n"Bo Berg,b@example.org,124\n'),
        ("yml", "submission_123:\n  :submitters:\n  - :name: Ada Ost\nsubmission_124:\n  :submitters: [{\n"),
    ],
)
def test_a_broken_entry_in_gradescopes_list_is_pointed_out(download, name, metadata):
    files = {f"submission_{number}/p.lp": ONE_RULE for number in (123, 124)}
    class_ = download({**files, f"submission_metadata.{name}": metadata})
    assert list(rules(class_)) == ["Ada Ost", "submission_124"]
    assert "submission_124" in class_.notices[0]


def test_a_gradescope_student_who_joins_a_team_is_its_team_mate(download):
    rows = (
        "Name,SID,Email,Submission ID\nAda,1,a@example.org,7\nAda,1,a@example.org,8\nBo,2,b@example.org,8\n"
    )
    class_ = download({"submission_7/p.lp": FACT, "submission_8/p.lp": FACT, "submission_metadata.csv": rows})
    assert teams_of(class_.submissions) == (("Ada", "Ada, Bo"),)
    assert owners(class_)["Ada, Bo"].number == "1, 2"


@pytest.mark.parametrize(
    ("written", "time"),
    [
        ("Sep 12, 2015 12:31\u202fAM", "2015-09-12 00:31"),
        ("12 September, 2015 1031 PM", "2015-09-12 22:31"),
        ("3 févr. 2015 18 h 31", "2015-02-03 18:31"),
        ("3. März 2015 1831", "2015-03-03 18:31"),
        ("2025-03-02 10:00:00.000000000 Z", "2025-03-02 10:00:00 UTC"),
        ("2025-03-02", "2025-03-02"),
        ("01/02/2025 10:00", ""),
        ("2025-13-02 10:00", ""),
    ],
)
def test_times(written, time):
    assert sortable_time(written) == time
