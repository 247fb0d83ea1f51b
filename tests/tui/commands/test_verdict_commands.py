"""kato verdict, verdicts, merge and forget."""

import csv
import io
import json
import shutil

import pytest

from kato_engine.names.pseudonyms import Mask
from kato_engine.store import recent, results
from tests.engine.store.classes import assignment, files_under, judged, listed, opened, program, run_on


@pytest.fixture
def source(write_class):
    return write_class(assignment())


def rows(kato, source, *flags):
    return list(csv.DictReader(io.StringIO(kato("verdicts", source, "--format", "csv", *flags).stdout)))


def test_a_verdict_is_recorded_with_its_scores_and_listed(kato, source):
    (source / "ben/main.dl").write_text(program("ada", rules=2))
    assert (
        kato("verdict", source, "ben", "ada", "confirmed", "--note", "why", "--reviewer", "kim").exit_code
        == 0
    )
    (row,) = rows(kato, source)
    assert list(row) == ["a", "b", "verdict", "note", "reviewer", "time", "stale", "final"]
    assert list((row | {"time": ""}).values()) == [
        "ada",
        "ben",
        "confirmed",
        "why",
        "kim",
        "",
        "false",
        "false",
    ]
    (entry,) = json.loads(kato("verdicts", source, "--history", "--format", "json").stdout)["verdicts"]
    assert entry["scores"]["t1_ba"] == 1 > entry["scores"]["t1_ab"]
    assert "evidence" in entry["scores"]


def test_scores_are_the_same_from_saved_results(kato, source):
    (source / "ben/main.dl").write_text(program("ada", rules=2))
    kato("verdict", source, "ada", "ben", "confirmed")
    kato("scan", source)
    kato("verdict", source, "ada", "ben", "cleared")
    afresh, from_saved = opened(source).entries()
    assert afresh.scores == from_saved.scores != {}


def test_a_saved_case_reopens_with_its_scores_and_takes_a_verdict(kato, source, tmp_path, private_home):
    (source / "ben/main.dl").write_text(program("ada", rules=2))
    kato("export", judged(source, reviewer="kim"), "--pair", "ada", "ben", "--output", tmp_path / "case.kato")
    scanned = kato("scan", source, "--format", "csv").stdout
    shutil.rmtree(source)
    shutil.rmtree(private_home)
    _, row = kato("scan", tmp_path / "case.kato", "--format", "csv").stdout.splitlines()
    assert row.startswith("1,ada,ben,") and row.removeprefix("1") in scanned
    kato("verdict", tmp_path / "case.kato", "ada", "ben", "cleared", "--reviewer", "prof")
    assert [row["reviewer"] for row in rows(kato, tmp_path / "case.kato")] == ["kim", "prof"]


def test_reopening_takes_the_pair_off_the_list_but_not_out_of_the_history(kato, source):
    kato("verdict", judged(source, note="why"), "ada", "ben", "open")
    assert "No verdicts" in kato("verdicts", source).stdout
    assert [(row["verdict"], row["note"]) for row in rows(kato, source, "--history")] == [
        ("confirmed", "why"),
        ("open", ""),
    ]


def test_a_wrong_id_gets_near_matches(kato, source):
    result = kato("verdict", source, "ada", "Clea", "cleared")
    assert result.exit_code == 1
    assert "no submission 'Clea'. Did you mean cleo?" in result.stderr
    assert kato("verdict", source, "ada", "ada", "cleared").exit_code == 2
    assert listed(source) == []


def test_pseudonyms_are_accepted_and_shown_under_anonymous(kato, source):
    shown = sorted(map(Mask(run_on(source).summary, True).id, ("cleo", "dan")))
    result = kato("verdict", source, *shown, "cleared", "--anonymous", "--note", "Cleo explained")
    assert "cleo" not in result.output
    assert listed(source) == [("cleo", "dan", "cleared", False)]
    for flags in (["--format", "json"], ["--format", "csv"], ["--history", "--format", "json"], []):
        output = kato("verdicts", source, "--anonymous", *flags).output
        assert shown[0] in output and "cleo" not in output.lower()
    assert "cleo" not in kato("verdict", source, shown[0], "cle", "cleared", "--anonymous").output


def test_a_dispute_and_other_settings_are_pointed_out(kato, source, tmp_path):
    judged(source, store=tmp_path / "team.db", reviewer="kim")
    flags = ("--store", tmp_path / "team.db", "--reviewer", "lee", "--technique", "t2")
    result = kato("verdict", source, "ada", "ben", "cleared", *flags)
    assert "disputed" in result.stderr and "settings differ" in result.stderr
    assert "confirmed (disputed)" in kato("verdicts", source, *flags).stdout


def test_a_store_that_fails_never_says_saved(kato, source, tmp_path):
    result = kato("verdict", source, "ada", "ben", "cleared", "--store", tmp_path / "nowhere/team.db")
    assert (result.exit_code, result.stdout) == (1, "")


@pytest.mark.parametrize("output_format", ["table", "csv", "json"])
def test_a_note_never_reaches_the_terminal_as_an_escape_code(kato, source, output_format):
    output = kato(
        "verdicts", judged(source, note="[/]\x1b]0;x\x07\x9b\u202e"), "--format", output_format
    ).stdout
    assert "[/]" in output and not set("\x1b\x07\x9b\u202e") & set(output)


def test_merging_joins_separate_stores_into_one_class_and_can_be_repeated(
    kato, source, write_class, tmp_path
):
    kim, lee, team = (tmp_path / f"{name}.db" for name in ("kim", "lee", "team"))
    later = write_class(assignment() | assignment(students=["late"]), "later")
    other = write_class(assignment("colour"), "other")
    judged(source, store=kim, reviewer="kim")
    judged(later, verdict="cleared", store=lee, reviewer="lee")
    judged(other, ("cleo", "dan"), store=lee, reviewer="lee")
    before = kim.read_bytes()
    assert "2 decisions added" in kato("merge", kim, lee, "--into", team).stdout
    assert kato("merge", lee, kim, team, "--into", team).stdout.count(" 0 decisions added") == 3
    assert kim.read_bytes() == before
    for folder in (source, later):
        assert opened(folder, store=team).by_pair()["ada", "ben"].verdict == "disputed"
    assert listed(other, store=team) == [("cleo", "dan", "confirmed", False)]
    judged(source, verdict="cleared", store=kim, reviewer="kim")
    kato("merge", kim, "--into", team)
    kato("merge", team, "--into", lee)
    assert opened(later, store=lee).by_pair()["ada", "ben"].verdict == "cleared"


def test_the_latest_decision_wins_in_whatever_order_stores_are_merged(kato, source, tmp_path):
    judged(source, store=tmp_path / "old.db")
    judged(source, verdict="cleared", store=tmp_path / "new.db")
    kato("merge", tmp_path / "new.db", tmp_path / "old.db", "--into", tmp_path / "team.db")
    assert listed(source, store=tmp_path / "team.db") == [("ada", "ben", "cleared", False)]


@pytest.mark.parametrize("bad", ["missing.db", "hw/ada/main.dl", "hw"])
def test_one_bad_store_stops_the_whole_merge(kato, source, tmp_path, bad):
    judged(source, store=tmp_path / "kim.db")
    result = kato("merge", tmp_path / "kim.db", tmp_path / bad, "--into", tmp_path / "team.db")
    assert result.exit_code == 1 and bad in result.stderr
    assert not (tmp_path / "team.db").exists()


def leave_traces(source, pair):
    run = run_on(source)
    verdicts = run.verdicts()
    verdicts.record([pair], "confirmed", f"note on {pair[0]}")
    verdicts.save_draft(*pair, f"draft on {pair[0]}")
    verdicts.save_state({"filter": pair[0]})
    results.save(source.name, source, run.summary, run.ranking)
    recent.remember(source)


@pytest.mark.parametrize("fate", ["stays", "moved", "deleted"])
def test_forget_erases_every_byte_about_one_class_only(
    kato, source, write_class, private_home, tmp_path, fate
):
    doomed = write_class(assignment("colour", ["quentin", "rosalind"]), "doomed")
    leave_traces(doomed, ("quentin", "rosalind"))
    leave_traces(source, ("ada", "ben"))
    if fate == "moved":
        doomed = doomed.rename(tmp_path / "moved")
    if fate == "deleted":
        shutil.rmtree(doomed)
    assert kato("forget", doomed, input="y\n").exit_code == 0
    kept = b"".join(path.read_bytes() for path in files_under(private_home))
    assert b"quentin" not in kept and b"doomed" not in kept
    assert len(listed(source)) == 1 and opened(source).draft("ada", "ben")
    assert results.load("hw") and recent.recent() == [source]
    assert fate == "deleted" or len(files_under(doomed)) == 2


@pytest.mark.parametrize("answer", ["n\n", "\n", ""])
def test_forget_asks_first(kato, source, answer):
    result = kato("forget", judged(source, reviewer="kim"), input=answer)
    assert result.exit_code == 1 and "1 decision by kim" in result.stderr
    assert len(listed(source)) == 1


def test_forget_covers_the_shared_store_while_a_colleague_has_it_open(kato, source, tmp_path):
    team = tmp_path / "team.db"
    colleague = opened(judged(judged(source), store=team, reviewer="kim"), store=team)
    assert kato("forget", source, "--store", team, "--yes").exit_code == 0
    assert listed(source) == colleague.current() == []
    colleague.record([("cleo", "dan")], "cleared")
    assert listed(source, store=team) == [("cleo", "dan", "cleared", False)]


def test_forgetting_an_unknown_class_creates_nothing(kato, source, private_home, tmp_path):
    assert "Nothing is kept" in kato("forget", source).stdout
    assert kato("forget", tmp_path / "typo").exit_code == 1
    assert files_under(private_home) == []


def test_a_script_can_pass_one_list_of_flags(kato, write_class, tmp_path):
    source = write_class(assignment())
    machine = ("--jobs", "1", "--no-cache", "--store", tmp_path / "team.db")
    scoring = ("--technique", "t2", "--threshold", "0.5", "--exhaustive")
    assert (
        kato("check", source, *machine, *scoring, "--reviewer", "kim").stdout == kato("check", source).stdout
    )
    assert kato("diff", source / "ada", source / "ben", *machine, "--reviewer", "kim").exit_code == 0
    assert kato("forget", source, *machine, *scoring).exit_code == 0
    assert kato("check", source, "--technique", "t9").exit_code == 2
    assert "--threshold" not in kato("check", "--help").stdout.partition("Accepted and ignored")[0]


def test_export_takes_ids_as_verdict_does(kato, write_class, tmp_path):
    export = ("export", write_class(assignment()), "--output", tmp_path / "case.csv", "--pair")
    assert "Did you mean cleo?" in kato(*export, "ada", "Cleo").stderr
    assert kato(*export, "ada/", "cleo/").exit_code == 0
    assert ",ada,cleo," in (tmp_path / "case.csv").read_text()
