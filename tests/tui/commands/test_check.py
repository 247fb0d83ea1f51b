import json
import subprocess
import sys

from tests.engine.intake.downloads import ONE_RULE, PDF, TWO_RULES

UNOPENED = "a PDF, which is read only where the student has no other program"
CLASS = {
    "ada/p.dl": "on v off.\n" + ONE_RULE + ONE_RULE + "dark(R) :- room(R)",
    "ada/report.pdf": PDF,
    "bo/.gitkeep": "",
}


def test_json_has_the_promised_fields(kato, write_class):
    result = kato("check", write_class(CLASS), "--format", "json")
    ada, bo = (report := json.loads(result.stdout))["submissions"]
    assert result.exit_code == 0
    assert (ada["id"], ada["files"], ada["rules"]) == ("ada", [{"path": "p.dl", "dialect": "dlv"}], 2)
    [problem] = ada["problems"]
    assert (ada["unparsed"], problem["path"], problem["line"]) == (1, "p.dl", 4)
    assert "full stop" in problem["message"]
    assert (bo["id"], bo["files"], bo["rules"], bo["unparsed"], bo["problems"]) == ("bo", [], 0, 0, [])
    assert report["skipped"] == [
        {"path": "ada/report.pdf", "reason": UNOPENED},
        {"path": "bo/.gitkeep", "reason": "system litter"},
    ]


def test_the_table_lists_what_was_not_read(kato, write_class):
    lines = kato("check", write_class(CLASS)).stdout.splitlines()
    assert ["bo", "0", "0", "0", "empty"] in [line.split() for line in lines]
    assert any("p.dl:4" in line and "full stop" in line for line in lines)
    assert f"  ada/report.pdf: {UNOPENED}" in lines
    assert lines[-1] == "hw: 2 submissions, 1 file read, 2 skipped, 1 unparsed statement."


def test_the_offered_exercises_can_be_pasted_into_the_settings(kato, write_class):
    folder = write_class({f"{id_}/{name}": ONE_RULE for id_ in "ab" for name in ("tür [1].lp", "lamps.lp")})
    offer = kato("check", folder).stdout.partition("kato.toml:\n")[2].partition("\n\n")[0]
    (folder / "kato.toml").write_text(offer)
    assert (
        "exercise tür [1]: 2 submissions, 2 files read"
        in kato("check", folder, "--exercise", "tür [1]").stdout
    )


def test_anonymous_shows_no_name(kato, write_class):
    files = {
        "Lovelace/lovelace.lp": f"Lovelace wrote this\n{TWO_RULES}",
        "Lovelace/lovelace.pdf": PDF,
        "Hopper.pdf": PDF,
    }
    for output_format in ("table", "json"):
        output = kato("check", write_class(files), "--anonymous", "--format", output_format).output.lower()
        assert "anon-" in output
        assert "lovelace" not in output
        assert "hopper" not in output


def test_control_characters_do_not_reach_the_terminal(kato, write_class):
    files = {"a\x1b[2J\n/p\x07.lp": f"{TWO_RULES}\x1b[31m oops(", "a\x1b[2J\n/\u202e.pdf": PDF}
    for output_format in ("table", "json"):
        output = kato("check", write_class(files), "--format", output_format).output
        assert "[2J" in output
        assert not set(output) & set("\x1b\x07\u202e")


def test_a_saved_run_is_checked_like_its_class(kato, write_class, tmp_path):
    folder = write_class(
        {**CLASS, "cy/p.dl": TWO_RULES, "cy/old.dl": "a.", "kato.toml": "exclude = 'old.dl'"}
    )
    assert kato("export", folder, "--output", tmp_path / "run.kato").exit_code == 0
    before, after = (
        kato("check", source, "--format", "json").stdout for source in (folder, tmp_path / "run.kato")
    )
    assert json.loads(after) == json.loads(before)


def test_a_plain_folder_loads_no_heavy_library(write_class):
    script = (
        "import sys, pathlib; from kato_engine import intake; from kato_engine.intake import settings; "
        "o = settings.options_for(pathlib.Path(sys.argv[1])); intake.read_class(o, intake.gather(o)); "
        "print([m for m in ('yaml', 'tarfile', 'charset_normalizer', 'numpy') if m in sys.modules])"
    )
    result = subprocess.run(
        [sys.executable, "-c", script, write_class(CLASS)], capture_output=True, text=True
    )
    assert result.stdout == "[]\n"


def test_a_saved_run_keeps_no_notice_that_other_settings_have_outdated(kato, write_class, tmp_path):
    folder = write_class({"hw/a.lp": ONE_RULE, "hw/b.lp": ONE_RULE, "kato.toml": "staff = 'typo'"})
    saved, settings = tmp_path / "run.kato", folder / "kato.toml"
    kato("export", folder / "hw", "--config", settings, "--exclude", "*.old", "--output", saved)
    notices = kato("check", saved).stderr
    assert (notices.count("names typo"), notices.count("matches *.old")) == (1, 1)
    settings.write_text("staff = []\nexclude = []")
    assert kato("check", saved, "--config", settings).stderr == ""
