"""The grader's own pattern, and the notices that suggest one."""

import re

import pytest

from kato_engine.errors import OptionError
from kato_engine.intake.classes import classes_of_archive, current_class
from kato_engine.intake.loading import load
from kato_engine.model.owners import teams_of
from tests.engine.intake.downloads import (
    ONE_RULE,
    PDF,
    THREE_RULES,
    TWO_RULES,
    paths,
    read,
    reasons,
    rules,
    zipped,
)


def suggestion(class_):
    return next(
        (found[1] for notice in class_.notices if (found := re.search("--naming '(.*)'", notice))), None
    )


@pytest.mark.parametrize(
    ("pattern", "old", "new", "other"),
    [
        ("{student}.{version}.lp", "ada.1.lp", "ada.2.lp", "bo.1.lp"),
        ("{student}.{version}.lp", "ada.9.lp", "ada.10.lp", "bo.1.lp"),
        ("{student}_{version}", "ada_v2/p.lp", "ada_final/p.lp", "bo_v1/p.lp"),
        ("{student}_{version}.lp", "ada_2025-03-09.lp", "ada_2025-11-01.lp", "bo_2025-03-01.lp"),
        ("{student}< ({version})>.lp", "ada.lp", "ada (1).lp", "bo.lp"),
        ("{student}<_{version}>.lp", "ada.lp", "ada_resubmission.lp", "bo.lp"),
        ("{version}_{student}.lp", "v1_ada.lp", "v2_ada.lp", "v1_bo.lp"),
        ("{student}_{version}_*", "ada_1_lamps.lp", "ada_2_mine.lp", "bo_1_p.lp"),
        ("{student}/{version}", "ada/v1/p.lp", "ada/v2/p.lp", "bo/v1/p.lp"),
        ("{student}/{version}", "ada/1/p.lp", "ada/2/p.lp", "bo/1/p.lp"),
        ("{version}/{student}", "v1/ada/p.lp", "v2/ada/p.lp", "v1/bo/p.lp"),
    ],
)
def test_versions_are_noticed_and_the_suggested_pattern_reads_the_highest(download, pattern, old, new, other):
    files = {old: THREE_RULES, new: TWO_RULES, other: ONE_RULE}
    assert suggestion(download(files)) == pattern
    class_ = download(files, naming=pattern)
    assert rules(class_) == {"ada": 2, "bo": 1}
    assert class_.notices == ()
    assert "earlier attempt" in reasons(class_)[old]


def test_versions_need_not_resemble_each_other_where_the_whole_class_is_numbered(download):
    files = {"ada.1.lp": "a :- b.", "ada.2.lp": "c :- d.", "bo.1.lp": "e :- f."}
    assert suggestion(download(files)) == "{student}.{version}.lp"


@pytest.mark.parametrize(
    ("files", "pattern"),
    [
        (["ada_ex1.lp", "ada_ex2.lp", "bo_ex1.lp"], "{student}_*"),
        (["ada.lp", "ada.dl", "bo.lp"], "{student}"),
        (["hw1/ada.lp", "hw1/bo.lp", "hw2/ada.lp", "hw2/bo.lp"], "*/{student}"),
    ],
)
def test_parts_of_one_students_work_are_noticed_and_pooled(download, files, pattern):
    assert suggestion(download(dict.fromkeys(files, ONE_RULE))) == pattern
    pooled = paths(download(dict.fromkeys(files, ONE_RULE), naming=pattern))
    assert list(pooled) == ["ada", "bo"]
    assert len(pooled["ada"]) == 2


@pytest.mark.parametrize("wrapper", ["", "hw/", "lamps/"])
@pytest.mark.parametrize("work", ["/p.lp", ".lp"])
def test_groups(download, wrapper, work):
    places = ["monday/ada", "monday/bo", "friday/cy", "friday/di"]
    files = {f"{wrapper}{place}{work}": ONE_RULE for place in places}
    files |= {f"{wrapper}monday/README.md": ONE_RULE, f"{wrapper}friday/.old/p.lp": ONE_RULE}
    assert suggestion(download(files)) == "{group}/{student}"
    class_ = download(files, naming="{group}/{student}")
    assert [f"{s.owner.group}/{s.id}" for s in class_.submissions] == places
    assert class_.notices == ()


@pytest.mark.parametrize(
    "files",
    [
        ["monday/ada/p.lp", "friday/bo/p.lp"],
        ["groupA/ada.lp", "groupA/bo.lp", "groupB/cy.lp", "groupB/di.lp"],
        [f"{group}/s{first + n}.lp" for group, first in (("alpha", 10), ("beta", 20)) for n in range(6)],
        ["smith/ada/p.lp", "smith/bo/p.lp", "jones/cy/a.lp", "jones/di/b.lp"],
    ],
)
def test_small_groups_and_those_named_for_tutors_are_noticed(download, files):
    assert suggestion(download(dict.fromkeys(files, ONE_RULE))) == "{group}/{student}"


def test_each_group_may_be_a_platforms_download(download):
    def moodle(*people):
        return zipped({f"{who}_assignsubmission_file/p.lp": ONE_RULE for who in people})

    files = {"a.zip": moodle("Ada Ost_1", "Li Wei_2"), "b.zip": moodle("Bo Berg_3", "Li Wei_4")}
    assert suggestion(download(files)) == "{group}/{student}"
    class_ = download(files, naming="{group}/{student}")
    assert {s.id: s.owner.group for s in class_.submissions} == {
        "Ada Ost": "a",
        "Bo Berg": "b",
        "a/Li Wei": "a",
        "b/Li Wei": "b",
    }


def test_teams_are_numbered_within_their_group(download):
    files = dict.fromkeys(["mon/1/ada.lp", "mon/1/bo.lp", "fri/1/cy.lp", "fri/2/di.lp"], ONE_RULE)
    assert teams_of(download(files, naming="{group}/{team}/{student}").submissions) == (("ada", "bo"),)


def test_a_team_that_hands_in_once_is_the_submission(download):
    files = {"red-1.lp": TWO_RULES, "red-2.lp": ONE_RULE, "blue-1.lp": TWO_RULES}
    assert rules(download(files, naming="{team}-{version}")) == {"blue": 2, "red": 1}


def test_names_numbers_and_times(download):
    files = {
        "0042 Ada Ost [aost] 01.03.2025 10.00.lp": TWO_RULES,
        "0042 Ada Ost [aost] 28.02.2025 23.00.lp": ONE_RULE,
    }
    [ada] = download(files, naming="{number} {name} [{student}] {time}.LP").submissions
    assert (ada.id, ada.name, ada.owner.number, ada.owner.handed_in) == (
        "aost",
        "Ada Ost",
        "0042",
        "2025-03-01 10:00",
    )
    assert len(ada.own_statements) == 2


def test_nothing_that_does_not_fit_is_lost_in_silence(download):
    files = {
        "ada/final/p.lp": ONE_RULE,
        "ada/scratch/p.lp": THREE_RULES,
        "bo/p.lp": TWO_RULES,
        "late.lp": ONE_RULE,
        "sheet.pdf": PDF,
    }
    class_ = download(files, naming="{student}/final")
    assert rules(class_) == {"ada": 1, "bo": 2, "late": 1}
    assert set(reasons(class_)) == {"ada/scratch/p.lp", "sheet.pdf"}
    assert "3 paths: ada/scratch, bo/p.lp, late.lp" in class_.notices[0]


def test_versions_may_be_words_of_the_graders_own(download):
    files = {"ada.a.lp": THREE_RULES, "ada.b.lp": ONE_RULE, "bo.a.lp": TWO_RULES}
    assert rules(download(files, naming="{student}.{version}.lp")) == {"ada": 1, "bo": 2}


def test_numbered_students_may_have_versions_too(download):
    files = dict.fromkeys(["student1.1.lp", "student1.2.lp", "student2.1.lp"], ONE_RULE)
    assert suggestion(download(files)) == "{student}.{version}.lp"


def test_a_file_without_a_version_is_the_first(download):
    files = {"j.doe.lp": THREE_RULES, "j.doe.2.lp": ONE_RULE, "j.roe.1.lp": TWO_RULES}
    assert rules(download(files, naming="{student}.{version}.lp")) == {"j.doe": 1, "j.roe": 2}


def test_a_repeated_placeholder_is_the_same_text(download):
    files = {"a_b/a_b_x.lp": ONE_RULE, "a_b/given_x.lp": TWO_RULES, "c/c_x.lp": TWO_RULES}
    assert rules(download(files, naming="{student}/{student}_*")) == {"a_b": 1, "c": 2}


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("{studnet}.lp", "{studnet}, which means nothing"),
        ("{student.lp", "brace"),
        ("{group}/*", "needs {student}"),
        ("<{student}>", "needs {student}"),
        ("{student}<_{version}", "without its partner"),
        ("../{student}", "cannot hold"),
        ("{student}.dl", "fits no path.*such as ada.lp"),
    ],
)
def test_a_pattern_that_cannot_work_is_refused(write_class, pattern, cause):
    with pytest.raises(OptionError, match=cause):
        read(write_class({"ada.lp": ONE_RULE}), naming=pattern)


@pytest.mark.parametrize(
    "files",
    [
        [f"student-{n}.lp" for n in range(1, 6)],
        [f"{day}-{n}.lp" for day in ("mon", "fri", "a", "b") for n in (1, 2)],
        [f"group_{n}/p.lp" for n in range(1, 6)],
        [f"hw3_{n}.lp" for n in range(2025001, 2025005)],
        [f"{who}_hw3.lp" for who in ("ada", "bo", "cy")],
        [f"{who}_v2.lp" for who in ("ada", "bo", "cy")],
        [f"{who}/{task}/p.lp" for who in ("ada", "bo", "cy") for task in ("sudoku", "hanoi")],
        [f"{who}/{who}_ex{n}/p.lp" for who in ("ada", "bo") for n in (1, 2)],
        [f"{who}/{who}_{task}.lp" for who in ("ada", "bo") for task in ("sudoku", "hanoi")],
        [f"{n}/p.lp" for n in range(2021, 2025)],
        [f"team{n}/{part}/p.lp" for n in (1, 2) for part in ("src", "tests")],
    ],
    ids=lambda files: files[0],
)
def test_no_notice_on_an_ordinary_class(write_class, files):
    assert read(write_class(dict.fromkeys(files, TWO_RULES))).notices == ()


def test_numbered_exercises_are_no_versions(write_class):
    files = {f"{who}/{n}/p.lp": f"p{n} :- q." for who in ("ada", "bo") for n in (1, 2)}
    assert read(write_class(files)).notices == ()


def test_no_notice_on_the_real_classes(shared):
    folders = {student.parent for student in shared.rglob("s00[12]*")}
    assert len(folders) > 10
    for folder in sorted(folders):
        root = load(folder)
        assert current_class(folder, folder.name, root, None).notices == [], folder
        assert len(classes_of_archive(folder, folder.name, root, None)) == 1, folder


@pytest.mark.parametrize(
    ("files", "ids"),
    [
        ({"2023/cy/p.lp": ONE_RULE, "2024/ed/p.lp": ONE_RULE}, ["old/2023/cy", "old/2024/ed"]),
        ({"2023/cy/p.lp": ONE_RULE}, ["old/2023/cy"]),
        (
            {"WS23/cy.lp": ONE_RULE, "2024-25.zip": zipped({"ed.lp": ONE_RULE})},
            ["old/2024-25/ed", "old/WS23/cy"],
        ),
        (
            {
                "2023/hw1/Cy Dahl_1_assignsubmission_file/p.lp": ONE_RULE,
                "2024/ed.lp": ONE_RULE,
                "x.lp": ONE_RULE,
            },
            ["old/2023/Cy Dahl", "old/2024/ed", "old/x"],
        ),
        ({"2023001/p.lp": ONE_RULE, "2023002/p.lp": ONE_RULE}, ["old/2023001", "old/2023002"]),
    ],
)
def test_an_archive_may_hold_several_years(write_class, files, ids):
    class_ = read(write_class({"ada.lp": ONE_RULE}), archives=(write_class(files, "old"),))
    assert rules(class_) == dict.fromkeys(["ada", *ids], 1)
    assert [s.archive for s in class_.submissions[1:]] == [id_.rpartition("/")[0] for id_ in ids]


@pytest.mark.parametrize(
    ("pattern", "new", "old", "ids"),
    [
        ("{student}.{version}.lp", "ada.1.lp", ["cy.1.lp", "cy.2.lp"], ["ada", "old/cy"]),
        ("{group}/{student}", "mon/ada.lp", ["cy/p.lp", "di/p.lp"], ["ada", "old/cy", "old/di"]),
    ],
)
def test_the_pattern_applies_to_an_earlier_year_that_is_named_alike(write_class, pattern, new, old, ids):
    archive = write_class(dict.fromkeys(old, ONE_RULE), "old")
    assert list(rules(read(write_class({new: ONE_RULE}), naming=pattern, archives=(archive,)))) == ids
