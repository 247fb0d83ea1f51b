import pytest

from kato_engine.errors import OptionError
from kato_engine.intake.selection import matches
from tests.engine.intake.downloads import ONE_RULE, TWO_RULES, paths, read, reasons, rules

WORK = {"lamps.lp": TWO_RULES, "doors.lp": "open(D) :- door(D).", "instances/1.lp": "lamp(1)."}
CLASS = {
    f"{id_}/{path}": text
    for id_, top in (("ada", ""), ("bo", "hw/"))
    for name, text in WORK.items()
    for path in [top + name]
}
EXERCISES = (("lamps", ("lamps*",)), ("doors", ("doors.lp",)))


@pytest.mark.parametrize(
    ("glob", "path", "expected"),
    [
        ("*.lp", "hw/p.lp", True),
        ("P.lp", "p.LP", True),
        ("instances/*.lp", "hw/instances/1.lp", True),
        ("instances", "instances/big/1.lp", True),
        ("instances/", "instances/1.lp", True),
        ("**/instances/**", "instances/1.lp", True),
        ("hw/**/1.lp", "hw/a/b/1.lp", True),
        ("./p.lp", "p.lp", True),
        ("ada/v1.lp", "v1.lp", True),
        ("bo/v1.lp", "v1.lp", False),
        ("a*", "p.lp", False),
        ("/p.lp", "hw/p.lp", False),
        ("door_*.lp", "door_work/lamps.lp", False),
        ("", "p.lp", False),
    ],
)
def test_globs(glob, path, expected):
    assert matches(glob, "ada", path) is expected


def test_exclude_wins_over_include_and_both_give_reasons(write_class):
    class_ = read(write_class(CLASS), include=("lamps.lp", "1.lp", "typo.lp"), exclude=("instances/*.lp",))
    assert paths(class_) == {"ada": ["lamps.lp"], "bo": ["hw/lamps.lp"]}
    assert reasons(class_)["bo/hw/instances/1.lp"] == "excluded by instances/*.lp"
    assert reasons(class_)["ada/doors.lp"] == "not among the included files"
    assert class_.notices == ("No file that was read matches typo.lp.",)


def test_an_exercise_is_read_on_its_own(write_class):
    folder = write_class({**CLASS, "cy/lamps.lp": ONE_RULE})
    assert rules(read(folder, exercises=EXERCISES)) == {"ada": 4, "bo": 4, "cy": 1}
    doors = read(folder, exercises=EXERCISES, exercise="doors")
    assert (doors.exercise, rules(doors)) == ("doors", {"ada": 1, "bo": 1, "cy": 0})
    assert reasons(doors) == dict.fromkeys(["ada/instances/1.lp", "bo/hw/instances/1.lp"], "in no exercise")


def test_an_unknown_exercise_lists_the_known_ones(write_class):
    with pytest.raises(OptionError, match=r"'lamp'.*lamps, doors"):
        read(write_class(CLASS), exercises=EXERCISES, exercise="lamp")


def test_shared_file_names_are_offered_as_exercises(write_class):
    folder = write_class({**CLASS, "cy/Doors.dl": ONE_RULE, "cy/own.lp": ONE_RULE})
    offered = read(folder).suggested_exercises
    assert offered == (("doors", ("doors.dl", "doors.lp")), ("lamps", ("lamps.lp",)))
    assert rules(read(folder, exercises=offered, exercise="doors")) == {"ada": 1, "bo": 1, "cy": 1}
    assert read(folder, exercises=EXERCISES).suggested_exercises == ()
    assert read(folder, exclude=("doors*",)).suggested_exercises == ()


def test_staff_are_left_out_and_unknown_ids_are_reported(write_class):
    folder = write_class({"ada.lp": ONE_RULE, "tutor.lp": ONE_RULE})
    class_ = read(folder, staff=("tutor", "tutr"), teams=(("ada", "boo"),))
    assert rules(class_) == {"ada": 1}
    assert reasons(class_) == {"tutor.lp": "handed in by staff"}
    assert [notice.split(",")[0] for notice in class_.notices] == [
        "The setting staff names tutr",
        "The setting teams names boo",
    ]
