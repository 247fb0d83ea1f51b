from dataclasses import replace

import pytest

from kato_engine import load_class
from kato_engine.errors import KatoError
from kato_engine.intake.settings import course_at, options_for

COURSE = """
id = "lp"
cut = 0.5
staff = ["tutor"]

[assignments.hw1]
source = "downloads/one"
template = "starter"

[assignments.hw2]
cut = 0.7
teams = [["a", "b"]]
"""


def course(folder, text=COURSE):
    for name in ("downloads/one", "hw2"):
        (folder / name).mkdir(parents=True)
        for student in "abc":
            (folder / name / f"{student}.lp").write_text(f"{student}(X) :- {name[-3:]}(X).\n")
    (folder / "kato.toml").write_text(text)
    return folder


def test_keys_at_the_top_hold_unless_an_assignment_has_its_own(tmp_path):
    one, two = (options_for(course_, assignment=n) for course_ in [course(tmp_path)] for n in ("hw1", "hw2"))
    assert (one.source, one.templates) == (tmp_path / "downloads/one", (tmp_path / "starter",))
    assert (one.id, one.cut, one.staff, one.teams) == ("lp/hw1", 0.5, ("tutor",), ())
    assert (two.source, two.id, two.cut, two.teams) == (tmp_path / "hw2", "lp/hw2", 0.7, (("a", "b"),))
    assert options_for(tmp_path, assignment="hw2", cut=0.1).cut == 0.1


def test_the_settings_inside_a_download_fill_in(tmp_path):
    (course(tmp_path) / "hw2/kato.toml").write_text('id = "old"\ncut = 0.2\nexclude = "*.txt"\n')
    options = options_for(tmp_path, assignment="hw2")
    assert (options.id, options.former_id, options.cut, options.exclude) == ("lp/hw2", "old", 0.7, ("*.txt",))


def test_another_source_stands_in_for_the_download(tmp_path):
    config = course(tmp_path / "lp") / "kato.toml"
    assert options_for(tmp_path / "late", config, "hw2").source == tmp_path / "late"
    assert options_for(tmp_path / "lp", config, "hw2").source == tmp_path / "lp/hw2"


def test_a_course_without_an_id_says_what_that_means(tmp_path):
    course(tmp_path, COURSE.replace('id = "lp"', ""))
    assert options_for(tmp_path, assignment="hw1").id is None
    assert "by its files alone" in course_at(tmp_path).notices[0]


def test_teams_differ_by_exercise(tmp_path):
    text = """[assignments.hw2]
    exercises = {x = "x.lp", y = "y.lp", z = "z.lp"}
    teams = {x = [["a", "b"]], y = [["c", "d"]]}"""
    pooled = options_for(course(tmp_path, text), assignment="hw2")
    assert pooled.teams == (("a", "b"), ("c", "d"))
    assert [replace(pooled, exercise=name).teams for name in "xyz"] == [(("a", "b"),), (("c", "d"),), ()]


def test_load_class_takes_an_assignment(tmp_path):
    assert [s.id for s in load_class(course(tmp_path), assignment="hw2").submissions] == ["a", "b", "c"]
    with pytest.raises(KatoError, match=r"is a course\. Choose one of hw1, hw2 with --assignment"):
        load_class(tmp_path)
    with pytest.raises(KatoError, match=r"no assignment 'hw3'\. Use one of hw1, hw2"):
        load_class(tmp_path, assignment="hw3")
    with pytest.raises(KatoError, match="is not a course"):
        load_class(tmp_path / "hw2", assignment="hw2")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[assignments.hw1]\ncut = 3", "assignment hw1: 'cut' cannot be used"),
        ("[assignments.hw1]\nsorce = 'x'", "assignment hw1: 'sorce' is not a setting. Did you mean 'source'"),
        ("[assignments.hw1]\nsource = 3", "assignment hw1: 'source' must be text"),
        ("[assignments.hw1]\nexercise = 'x'", "assignment hw1: 'exercise' is 'x'"),
        ("[assignments.hw1.teams]\nx = [['a', 'b']]", "assignment hw1: 'teams' has teams for 'x'"),
        ("[assignments.hw1.2]\nsource = 'x'", 'Write [assignments."hw1.2"]'),
        ("[assignments]\nhw1 = 'x'", "'hw1' under [assignments] is not an assignment"),
        ("[assignments]", "names no assignment"),
        ("[[assignments]]\nsource = 'x'", "names no assignment"),
        ("[assignment.hw1]", "Did you mean 'assignments'?"),
        ("source = 'x'\n[assignments.hw1]", "It belongs below a line such as [assignments.hw1]"),
        ("[assignments.hw1]\nid = 'x'\n[assignments.hw2]\nid = 'x'", "hw2: 'id' is the same as in hw1"),
        ("[assignments.hw1]\nsource = 'hw2'\n[assignments.hw2]", "Give the course an id"),
    ],
)
def test_bad_settings_name_the_file_the_assignment_and_the_key(tmp_path, text, said):
    with pytest.raises(KatoError) as caught:
        options_for(course(tmp_path, text), assignment="hw1")
    assert said in str(caught.value)
    assert str(tmp_path / "kato.toml") in str(caught.value)
