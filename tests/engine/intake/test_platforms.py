import pytest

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


def earlier(class_):
    return {path for path, reason in reasons(class_).items() if "earlier attempt" in reason}


@pytest.mark.parametrize("joint", ["/", "_/", "_"])
def test_moodle(download, joint):
    class_ = download(
        {
            f"Ada Öst_101_assignsubmission_file{joint}p.lp": ONE_RULE,
            f"Ada Öst_101_assignsubmission_file{joint}my_facts.lp": "lamp(1).",
            f"Ada Öst_101_assignsubmission_onlinetext{joint}onlinetext.html": "<p>room(hall).</p>",
            f"Participant_102_assignsubmission_file{joint}hw.zip": zipped({"p.lp": TWO_RULES}),
            f"Participant_103_assignsubmission_file{joint}p.lp": THREE_RULES,
            f"Default team_assignsubmission_file{joint}p.lp": ONE_RULE,
            "late.lp": TWO_RULES,
        }
    )
    assert rules(class_) == {
        "Ada Öst": 3,
        "Default team": 1,
        "Participant 102": 2,
        "Participant 103": 3,
        "late": 2,
    }
    assert paths(class_)["Ada Öst"] == ["my_facts.lp", "onlinetext.html", "p.lp"]


def test_canvas(download):
    class_ = download(
        {
            "ostada_11_901_lamps.lp": THREE_RULES,
            "ostada_11_950_lamps-1.lp": ONE_RULE,
            "ostada_11_902_facts_1.lp": "lamp(1).",
            "bergbo_LATE_12_903_lamps-2.lp": TWO_RULES,
            "bergbo_13_904_part-1.lp": ONE_RULE,
            "bergbo_13_905_part-2.lp": "lamp(1).",
            "dahlcy_14_text.html": "<h1>Lamps: Cy Dahl</h1><div><p>lit(L) :- lamp(L).</p></div>",
            "ekdi_15_link.html": '<html><body><a href="x">Click here</a></body></html>',
        }
    )
    assert rules(class_) == {"bergbo_12": 2, "bergbo_13": 2, "dahlcy": 1, "ekdi": 0, "ostada": 4}
    assert paths(class_)["bergbo_12"] == ["lamps.lp"]
    assert paths(class_)["bergbo_13"] == ["part-1.lp", "part-2.lp"]
    assert paths(class_)["ostada"] == ["facts_1.lp", "lamps-1.lp", "lamps.lp"]


def test_canvas_with_anonymous_grading(download):
    files = {
        "anon_Xy3aB_901_p.lp": ONE_RULE,
        "anon_Xy3aB_902_q.lp": "lamp(1).",
        "LATE_anon_9kLm2_903_p.lp": ONE_RULE,
    }
    assert rules(download(files)) == {"anon_9kLm2": 1, "anon_Xy3aB": 2}


def test_blackboard(download):
    def attempt(user, day):
        return f"Sheet_3 lamps_{user}_attempt_2025-03-{day}-10-00-00"

    class_ = download(
        {
            f"{attempt('a_ost', '01')}_p.lp": THREE_RULES,
            f"{attempt('a_ost', '02')}_p.lp": ONE_RULE,
            f"{attempt('a_ost', '02')}_my_facts.lp": "lamp(1).",
            f"{attempt('a_ost', '02')}.txt": "Name: Ada Ost (a_ost)\nAssignment: Sheet_3 lamps\n",
            f"{attempt('bberg', '01')}_hw.zip": zipped({"p.lp": TWO_RULES}),
            f"{attempt('bberg', '03')}_report.pdf": PDF,
            f"{attempt('cdahl', '01')}.txt": "Name: Cy Dahl (cdahl)\n",
        }
    )
    assert rules(class_) == {"a_ost": 2, "bberg": 2, "cdahl": 0}
    assert names(class_) == {"a_ost": "Ada Ost", "bberg": "bberg", "cdahl": "Cy Dahl"}
    assert earlier(class_) == {f"{attempt('a_ost', '01')}_p.lp"}
    assert "receipt" in reasons(class_)[f"{attempt('cdahl', '01')}.txt"]


def test_ilias(download):
    class_ = download(
        {
            "Blatt 3/Blatt 3.xlsx": zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}),
            "Blatt 3/Abgaben/Ost_Ada_aost_41/p.lp": THREE_RULES,
            "Blatt 3/Abgaben/Ost_Ada_aost_41/p (2).lp": ONE_RULE,
            "Blatt 3/Abgaben/van Berg_Bo_b_berg_42/Verspaetet - p.lp": TWO_RULES,
            "Blatt 3/Abgaben/Team 7/Dahl_Cy_cdahl_43/p.lp": ONE_RULE,
            "Blatt 3/Abgaben/Team 7/Ek_Di_dek_44/q.lp": "lamp(1).",
        }
    )
    assert rules(class_) == {"Ost_Ada_aost": 1, "Team 7": 2, "van Berg_Bo_b_berg": 2}
    assert list(names(class_).values()) == ["Ada Ost", "Cy Dahl, Di Ek", "Bo van Berg"]
    assert paths(class_)["van Berg_Bo_b_berg"] == ["p.lp"]
    assert earlier(class_) == {"Blatt 3/Abgaben/Ost_Ada_aost_41/p.lp"}


GRADESCOPE_YAML = """\
submission_9:
  :submitters:
  - {":name": Ada Ost, ":sid": '1', ":email": ada@example.org}
submission_10:
  :submitters:
  - :name: Ada Ost
    :sid: '1'
    :email: ada@example.org
  :created_at: !ruby/object:ActiveSupport::TimeWithZone
    utc: 2025-03-02 10:00:00.000000000 Z
  :history: []
submission_11:
  :submitters:
  - :name: Bo Berg
    :sid:
  - :name: Cy Dahl
submission_12:
  :submitters:
"""
GRADESCOPE_FILES = {
    "assignment_5_export/submission_9/p.lp": THREE_RULES,
    "assignment_5_export/submission_10/p.lp": ONE_RULE,
    "assignment_5_export/submission_11/p.lp": TWO_RULES,
    "assignment_5_export/submission_12/p.lp": ONE_RULE,
}


def test_gradescope(download):
    class_ = download({**GRADESCOPE_FILES, "assignment_5_export/submission_metadata.yml": GRADESCOPE_YAML})
    assert rules(class_) == {"Ada Ost": 1, "Bo Berg, Cy Dahl": 2, "submission_12": 1}
    assert earlier(class_) == {"assignment_5_export/submission_9/p.lp"}


def test_gradescope_csv_with_bad_rows(download):
    header = "First Name,Last Name,Email,Submission ID"
    rows = f'{header}\nAda,Ost,a@example.org,9\n"Cy,\n{"x" * 200_000}\nBo,Berg,,11,extra\n'
    class_ = download({**GRADESCOPE_FILES, "assignment_5_export/submission_metadata.csv": rows})
    assert rules(class_) == {"Ada Ost": 3, "Bo Berg": 2, "submission_10": 1, "submission_12": 1}


@pytest.mark.parametrize(
    "metadata", ["a: [", "- a", "submission_9: 3", "[" * 100_000], ids=lambda text: text[:9]
)
def test_gradescope_with_broken_metadata_keeps_the_folders_names(download, metadata):
    class_ = download({**GRADESCOPE_FILES, "assignment_5_export/submission_metadata.yml": metadata})
    assert set(rules(class_)) == {f"submission_{number}" for number in (9, 10, 11, 12)}


def test_github_classroom(download):
    starter = "room(hall).\n"
    work = {"ada": THREE_RULES, "ada-1": ONE_RULE, "bo-berg": TWO_RULES, "bo-berg-1": "", "team-2": ONE_RULE}
    files = {"hw-3/p.lp": starter, "hw-3/.git/HEAD": "ref"}
    for login, text in work.items():
        files[f"hw-3-submissions/hw-3-{login}/p.lp"] = starter + text
        files[f"hw-3-submissions/hw-3-{login}/.git/HEAD"] = "ref"
    class_ = download(files)
    assert rules(class_) == {"ada": 1, "bo-berg": 2, "team-2": 1}
    assert earlier(class_) == {"hw-3-submissions/hw-3-ada/p.lp"}
    assert "no work" in reasons(class_)["hw-3-submissions/hw-3-bo-berg-1/p.lp"]


@pytest.mark.parametrize(
    ("name", "ids"), [("hw-submissions", ["ada", "bo"]), ("clones", ["hw-ada", "hw-bo"])]
)
def test_github_clones_given_directly(download, name, ids):
    clones = ("hw-ada", "hw-ada-1", "hw-bo")
    files = {f"{clone}/{path}": ONE_RULE for clone in clones for path in ("p.lp", ".git/HEAD")}
    assert rules(download(files, name)) == dict.fromkeys(ids, 1)


@pytest.mark.parametrize(
    "children",
    [
        ["hw_1_2_ada.lp", "hw_1_2_bo.lp"],
        ["hw_2025_101_ada.lp", "hw_2025_102_bo.lp"],
        ["ada_2025_03_hw.lp", "bo_2025_03_hw.lp"],
        ["hw_one_ada_1/p.lp", "hw_one_bo_2/p.lp"],
        ["group-1/.git/HEAD", "group-2/.git/HEAD"],
        ["ada/p.lp", "ada-1/p.lp"],
        ["submission_1/p.lp", "submission_2/p.lp"],
    ],
)
def test_names_that_only_resemble_a_platforms_stay_as_they_are(download, children):
    ids = [child.split("/")[0].removesuffix(".lp") for child in children]
    assert list(rules(download(dict.fromkeys(children, ONE_RULE)))) == ids


@pytest.mark.parametrize("name", ["note.txt", "README.md", "run.py"])
def test_a_note_handed_in_afterwards_does_not_replace_the_program(download, name):
    class_ = download(
        {
            "Sheet_ada_attempt_2025-03-01-10-00-00_p.lp": TWO_RULES,
            f"Sheet_ada_attempt_2025-03-02-10-00-00_{name}": "Sorry. I forgot my report (see mail).",
            "Sheet_bo_attempt_2025-03-01-10-00-00_p.lp": TWO_RULES,
            "Sheet_bo_attempt_2025-03-02-10-00-00_p.txt": "lamp(1).",
        }
    )
    assert rules(class_) == {"ada": 2, "bo": 1}


def test_files_named_by_sheet_year_and_number_are_not_one_canvas_student(download):
    ids = ["hw3_2025_1101_ada", "hw3_2025_1102_bo"]
    assert list(rules(download({f"{id_}.lp": ONE_RULE for id_ in ids}, "submissions"))) == ids
