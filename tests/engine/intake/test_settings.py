from dataclasses import fields
from pathlib import Path

import pytest

from kato_engine.errors import KatoError
from kato_engine.intake.settings import options_for
from kato_engine.model.options import Options
from tests.engine.intake.downloads import ONE_RULE, TWO_RULES, read, rules, tarred, zipped

FORMATS = Path(__file__).parents[2] / "formats"
CLASS = {"ada/p.lp": TWO_RULES, "bo/p.lp": TWO_RULES}


def test_the_sample_of_version_1_opens_whole(tmp_path):
    options = options_for(tmp_path, FORMATS / "settings-1.toml")
    assert options == Options(
        source=tmp_path,
        techniques=("t2", "pv"),
        tests=("lcs_program", "fingerprint"),
        templates=(FORMATS / "starter",),
        archives=(FORMATS / "../2024", FORMATS / "../2023.zip"),
        include=("*.lp", "*.dl"),
        exclude=("instances/*",),
        exercise="lamps",
        dialect="dlv",
        threshold=0.9,
        cut=0.5,
        exhaustive=True,
        store=FORMATS / "verdicts.db",
        reviewer="tutor1",
        anonymous=True,
        jobs=2,
        no_cache=True,
        staff=("s009",),
        teams=(("s005", "s016"),),
        handed_out=("lit(L) :- lamp(L).", "% from the lecture"),
        exercises=(("lamps", ("lamps*.dl",)), ("doors", ("doors.dl",))),
    )
    changed = [field.name for field in fields(Options) if getattr(options, field.name) != field.default]
    assert len(changed) == 21  # the source, and every setting that version 1 had


def test_flags_override_the_file(write_class):
    folder = write_class({**CLASS, "kato.toml": "jobs = 3\nno_cache = true\nthreshold = 1\nexclude = 'a'"})
    options = options_for(folder, jobs=1, exclude=("b",), cut=0.2)
    assert options == Options(source=folder, jobs=1, no_cache=True, exclude=("b",), cut=0.2, cut_version=2)


def test_config_replaces_kato_toml_and_is_no_student(write_class):
    folder = write_class({"ada.lp": ONE_RULE, "kato.toml": "staff = 'ada'", "strict.toml": "jobs = 3"})
    assert rules(read(folder, config=folder / "strict.toml")) == {"ada": 1}
    with pytest.raises(KatoError, match=r"none\.toml does not exist"):
        options_for(folder, folder / "none.toml")


def test_a_file_saved_on_windows(write_class):
    folder = write_class({**CLASS, "kato.toml": "staff = [“ada”]\r\n".encode("utf-16")})
    assert options_for(folder).staff == ("ada",)


@pytest.mark.parametrize("wrapper", ["", "lamps/"])
@pytest.mark.parametrize("pack", [None, zipped, tarred])
def test_settings_at_the_top_of_a_download(write_class, wrapper, pack):
    old = write_class({"cy.lp": TWO_RULES}, "old")
    settings = f"template = 'given/s.lp'\narchive = '{old}'\nstore = 'v.db'"
    files = {
        wrapper + path: text
        for path, text in {**CLASS, "given/s.lp": ONE_RULE, "kato.toml": settings}.items()
    }
    folder = write_class({"all": pack(files)} if pack else files)
    source = folder / "all" if pack else folder
    assert rules(read(source)) == {"ada": 1, "bo": 1, "old/cy": 1}
    assert options_for(source).store == folder / ("" if pack else wrapper) / "v.db"


def test_a_path_that_the_archive_lacks_lies_beside_it(write_class):
    folder = write_class({"all.zip": zipped({**CLASS, "kato.toml": "template = 's.lp'"}), "s.lp": ONE_RULE})
    assert rules(read(folder / "all.zip")) == {"ada": 1, "bo": 1}


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("others", [{}, {"bo/p.lp": ONE_RULE}, {"ada/q.lp": ONE_RULE}])
def test_settings_inside_a_submission_have_no_effect(write_class, others, packed):
    files = {"ada/p.lp": ONE_RULE, "ada/kato.toml": "staff = ['ada']", **others}
    if packed and "ada/q.lp" in others:
        files = {f"hw/{path}": text for path, text in files.items()}
    source = write_class({"hw.zip": zipped(files)}) / "hw.zip" if packed else write_class(files)
    assert options_for(source) == Options(source=source)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("treshold = 0.5", "'treshold' is not a setting. Did you mean 'threshold'?"),
        ("[zzz]", "'zzz' is not a setting"),
        ("threshold = '0.5'", "'threshold' must be a number"),
        ("threshold = 90", "'threshold' cannot be used"),
        ("cut = nan", "'cut' cannot be used"),
        ("jobs = true", "'jobs' must be a whole number"),
        ("anonymous = 'no'", "'anonymous' must be true or false"),
        ("technique = 't9'", "'technique' cannot be used"),
        ("dialect = 'souffle'", "'dialect' cannot be used"),
        ("staff = [9]", "'staff' must be text"),
        ("teams = ['ada', 'bo']", "'teams' must be a list of lists"),
        ("store = ''", "'store' must be a path"),
        ("exercises = ['a']", "'exercises' must be a table"),
        ("[exercises]\na = 1", "which 'a' is not"),
        ("[exercises]\na = 'a.lp'\nstaff = ['ada']", "move the setting 'staff'"),
        ("exercise = 'a'", "'exercise' is 'a'"),
        ("jobs = 1\njobs 2", "line 2"),
    ],
)
def test_a_bad_setting_names_the_file_and_the_key(kato, write_class, text, told):
    folder = write_class({**CLASS, "kato.toml": text})
    result = kato("check", folder)
    assert result.exit_code == 1
    assert str(folder / "kato.toml") in result.stderr
    assert told in result.stderr


def test_an_exercise_may_be_named_like_a_setting(write_class):
    source = write_class({"a.lp": "a.", "kato.toml": '[exercises]\nteams = ["teams.dl"]\ncut = "cut*"'})
    assert options_for(source).exercises == (("teams", ("teams.dl",)), ("cut", ("cut*",)))
