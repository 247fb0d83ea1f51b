"""Downloads, files and rosters in less usual forms, through `kato check`."""

import io
import json

import openpyxl
import pytest

from kato_engine.intake import limits
from kato_engine.intake.containers.opening import contents_of
from kato_engine.intake.containers.web_pages import text_of_page
from tests.engine.intake.documents import notebook
from tests.engine.intake.downloads import zipped

RULES = ["{ pick(X) } :- item(X).", "far(Y) :- far(X),\n  link(X,Y).", ":- pick(X), far(X).", "ok :- far(n)."]
PROGRAM = "\n".join(RULES) + "\n"


def program(name, size=4):
    return "".join(f"{name}{number}(X) :- item(X).\n" for number in range(size))


def marked(mark, text=PROGRAM):
    return "".join(f"{mark}{line}\n" for line in text.splitlines())


@pytest.fixture
def check(kato, write_class):
    def run(files, *arguments):
        result = kato("check", write_class(files), "--format", "json", *arguments)
        assert result.exit_code == 0, result.stderr
        return {one["id"]: one for one in json.loads(result.stdout)["submissions"]}, result.stderr

    return run


def sizes(submissions):
    return {id_: one["rules"] for id_, one in submissions.items()}


@pytest.mark.parametrize("wrapper", ["Logic_Sheet_hw_3", "Download 1/ita_Sheet_2025-03-01T10-00-00_123"])
def test_a_wrapper_is_not_one_student_of_ilias(check, wrapper):
    files = {f"{wrapper}/{name}/2_submissions/p.lp": program(name) for name in ("ada", "bo")}
    assert sizes(check(files)[0]) == {"ada": 4, "bo": 4}


@pytest.mark.parametrize(
    ("names", "ids"),
    [
        (["ada11_question_5_901", "ada11_question_6_902", "bo12_question_5_903"], ["ada", "bo"]),
        (["ost--ada_11_901", "ost--ada_11_902", "berg--bo-late_12_903"], ["ost--ada", "berg--bo"]),
    ],
)
def test_other_forms_of_canvas(check, names, ids):
    files = {f"{name}_{letter}.lp": program(letter) for name, letter in zip(names, "abc", strict=True)}
    assert sizes(check(files)[0]) == dict(zip(ids, (8, 4), strict=True))


def test_exercises_that_were_handed_in_one_by_one_all_count(check):
    files = {
        "41-700 - Ada Ost - Sep 12, 2025 631 PM/ex1.lp": program("a", 1),
        "41-700 - Ada Ost - Sep 12, 2025 632 PM/ex1.lp": program("b", 2),
        "41-700 - Ada Ost - Sep 12, 2025 633 PM/Ex_2.lp": program("c", 4),
    }
    assert sizes(check(files)[0]) == {"Ada Ost": 6}


@pytest.mark.parametrize(("earlier", "is_told"), [("other", True), ("li", False)])
def test_an_earlier_attempt_that_is_unlike_the_latest_is_named(check, earlier, is_told):
    files = {"hw-ada-1001.lp": PROGRAM, "hw-li-1002.lp": program(earlier), "hw-li-1003.lp": program("li", 5)}
    assert ("hw-li-1002.lp" in check(files)[1]) is is_told


@pytest.mark.parametrize(
    ("paths", "ids"),
    [
        (["ada.lp", "ada - Kopie.lp", "bo.lp"], {"ada", "bo"}),
        (["G1/ada.lp", "G1/bo.lp", "G2/cy.lp", "G2/di.lp"], {"ada", "bo", "cy", "di"}),
    ],
)
def test_the_suggested_pattern_reads_the_class(check, paths, ids):
    files = dict.fromkeys(paths, PROGRAM)
    pattern = check(files)[1].split("'")[1]
    assert set(check(files, "--naming", pattern)[0]) == ids


FORMS = {
    "colab.py": '"""hw.ipynb"""\n\n# Commented out magic.\n# %%writefile a.lp\n'
    + marked("# ")
    + "\n!clingo a.lp\n",
    "jupytext.py": "# %%\nimport clingo\n\n# %%\n# %%clingo 0\n" + marked("# "),
    "title.ipynb": notebook("#@title Mine\n%%writefile a.lp\n" + PROGRAM),
    "renamed.json": notebook("%%clingo\n" + PROGRAM),
    "doc.py": f'"""\n{PROGRAM}"""\nimport clingo\nctl.add("base", [], __doc__)\n',
    "answer.py": f'"""\n{PROGRAM}"""\nimport clingo\nctl.solve()\n',
    "template.py": 'p = Template("""' + PROGRAM.replace("(n)", "($n)") + '""")',
    "margin.kt": 'val p = """\n' + marked("  |") + '""".trimMargin()',
    "bullets.md": "# Mine\n\n" + "".join(f"- {rule}\n" for rule in RULES),
    "quoted.md": "# Mine\n\n" + marked("> "),
    "numbered.txt": "".join(f"{n}  {line}\n" for n, line in enumerate(PROGRAM.splitlines(), 1)),
    "table.rtf": "{\\rtf1 "
    + "".join(
        "\\trowd\\cellx9 1\\cell "
        + rule.replace("{", "\\{").replace("}", "\\}")
        + "\\cell It is so.\\cell\\row "
        for rule in RULES
    )
    + "}",
}


@pytest.mark.parametrize("name", FORMS)
def test_the_rules_and_no_others_are_found(check, name):
    [found] = check({name: FORMS[name]})[0].values()
    assert (found["rules"], found["unparsed"]) == (4, 0)


def test_a_long_text_gives_the_same_under_caps(monkeypatch):
    data = notebook("%%file a.pl\n" + PROGRAM, ("markdown", "The task.")).encode()
    plain = contents_of("a.ipynb", data), contents_of("a.md", b"No rules, only words.")
    monkeypatch.setattr(limits, "SEARCHED_CHARACTERS", 10)
    assert (contents_of("a.ipynb", data), contents_of("a.md", b"No rules, only words.")) == plain


def test_a_text_that_is_slow_to_search_costs_only_itself(check, monkeypatch):
    monkeypatch.setattr(limits, "CONVERTER_SECONDS", 1)
    found, _ = check({"ada/a.js": '"a"+' * 1_000_000 + ".", "bo/p.lp": PROGRAM})
    assert found["ada"]["not_checked"]
    assert found["bo"]["rules"] == 4


def test_signs_that_open_no_tag_stay_in_a_web_page():
    assert text_of_page("<p>:- a(X), X<y.</p>" + "<a " * 30_000).startswith(":- a(X), X<y.\n<a <a ")


@pytest.mark.parametrize(
    "link",
    [
        {"ada/link.html": '<html><meta http-equiv="Refresh" content="0; url=x"><body>Click</body></html>'},
        {"ada/where.txt": "My work is at https://example.org/ada"},
    ],
)
def test_a_link_in_place_of_a_program_is_not_checked(check, link):
    assert check(link | {"bo/p.lp": PROGRAM})[0]["ada"]["not_checked"]


@pytest.mark.parametrize(
    "rest",
    [{"rest.rtf": "{\\rtf1 a :- b.}"}, {"rest.md": "These words tell what I did.\n" * 9 + program("z")}],
    ids=["document", "report"],
)
def test_a_short_program_beside_an_unread_file_gets_a_notice(check, rest):
    [(name, text)] = rest.items()
    files = {"ada/p.lp": program("a", 3), "bo/p.lp": program("b", 9), "cy/p.lp": program("c", 9)}
    _, notices = check(files | {f"ada/{name}": text, f"bo/{name}": text + "\n"})
    assert f"Part of the work of ada may lie in a file that was not read, such as ada/{name}." in notices


def test_the_solvers_examples_and_build_folders_are_skipped(check):
    files = {
        **{f"ada/solver/{name}": "x" for name in ("clingo.exe", "CHANGES.md")},
        **{f"ada/solver/{name}.lp": program(name[0]) for name in ("mine", "examples/queens")},
        **{f"bo/{name}.lp": program(name[0]) for name in ("src/p", "target/classes/p")},
        "bo/pom.xml": "<project/>",
        **{f"cy/{name}.lp": program(name[0]) for name in ("examples/p", "target/p")},
    }
    assert sizes(check(files)[0]) == {"ada": 4, "bo": 4, "cy": 8}


@pytest.mark.parametrize(
    ("roster", "number"),
    [
        ("Name,Mtknr\nAda Maria Ost,12\nBo Berg,13", "12"),
        ("Name,Number\nAda Ost,12\nBo Berg,13", "12"),
        ("Name,Number\nAda Eva Ost,12\nBo Berg,13", None),
        ("Name,Number\nAda Ost,Erasmus\nBo Berg,Erasmus", None),
        ("Name,Number,Tutor email\nAda Ost,12,t@example.org\nBo Berg,13,t@example.org", "12"),
        ("Name,Tutor\nAda Ost,t@example.org\nBo Berg,t@example.org", None),
        ("OrgDefinedId,Name,End-of-Line Indicator\n#012,Ada Ost,#\n#013,Bo Berg,#", "012"),
    ],
)
def test_rosters(check, tmp_path, roster, number):
    (tmp_path / "r.csv").write_text(roster)
    found, _ = check({"Ada Maria Ost/p.lp": PROGRAM, "Bo Berg/p.lp": PROGRAM}, "--roster", tmp_path / "r.csv")
    assert (found["Ada Maria Ost"]["number"], found["Ada Maria Ost"]["email"]) == (number, None)


@pytest.mark.parametrize("wrapper", ["", "hw/"])
def test_a_workbook_inside_the_download_is_a_roster(kato, tmp_path, wrapper):
    workbook, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["id", "name"], ["ada", "Ada Ost"], ["bo", "Bo Berg"]):
        workbook.active.append(row)
    workbook.save(saved)
    files = {
        "ada.lp": PROGRAM,
        "bo.lp": PROGRAM,
        "r.xlsx": saved.getvalue(),
        "kato.toml": 'roster = "r.xlsx"',
    }
    (tmp_path / "hw.zip").write_bytes(zipped({wrapper + path: data for path, data in files.items()}))
    listed = json.loads(kato("check", tmp_path / "hw.zip", "--format", "json").stdout)["submissions"]
    assert [one["name"] for one in listed] == ["Ada Ost", "Bo Berg"]


@pytest.mark.parametrize("start", ["", "{\n"])
def test_a_conflict_marker_in_a_notebook_is_named(start):
    data = f"{start}<<<<<<< HEAD\n{notebook(PROGRAM)}".encode()
    assert "conflict markers" in contents_of("a.ipynb", data).refusal.reason


@pytest.mark.parametrize("form", ["{}/p.lp", "{}_{}_assignsubmission_file/p.lp", "{0}_1{1}_90{1}_p.lp"])
def test_the_download_beside_what_was_unpacked_from_it_is_no_student(check, form):
    files = {form.format(name, number): program(name) for number, name in enumerate(("ada", "bo", "cy"))}
    assert sizes(check(files | {"all.zip": zipped(files)})[0]) == {"ada": 4, "bo": 4, "cy": 4}


def test_a_student_who_packed_two_classmates_files_stays_a_student(check):
    files = {f"{name}.lp": program(name) for name in ("ada", "bo", "cy", "di", "ed")}
    assert "fay" in check(files | {"fay.zip": zipped({name: files[name] for name in ("ada.lp", "bo.lp")})})[0]


def test_an_upload_to_canvas_that_the_grader_unpacked_stays_its_students(check):
    files = {"ada_11_901_p/p.lp": program("a"), "ada_11_902_q.lp": program("b"), "bo_12_903_p.lp": PROGRAM}
    assert sizes(check(files)[0]) == {"ada": 8, "bo": 4}


def test_one_name_with_two_endings_gets_a_notice(check):
    _, notices = check(
        {"ada.ipynb": notebook("%%clingo\n" + PROGRAM), "ada.lp": PROGRAM, "bo.lp": program("b")}
    )
    assert "--naming '{student}'" in notices
