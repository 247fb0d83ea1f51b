import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from kato_engine.evidence.weighing import Evidence
from kato_engine.model.events import Finished, Loaded, Notice, Progress, Ranked, Scored
from kato_engine.model.options import Options
from kato_engine.run import Run
from kato_engine.saved_run import kato_file
from kato_engine.scoring import limits
from kato_engine.store import cache_key


def same_scores(one, other):
    return one.scores.keys() == other.scores.keys() and all(
        np.array_equal(one.scores[name], other.scores[name], equal_nan=True) for name in one.scores
    )


def scored_fields(run):
    return {name for event in run.events() if isinstance(event, Scored) for name in event.columns}


def test_events_come_in_order_and_rebuild_the_ranking(sample_corpus):
    run = Run(Options(source=sample_corpus))
    kinds, copy = [], None
    for event in run.events():
        if isinstance(event, Ranked):
            copy = replace(event.ranking, scores={k: v.copy() for k, v in event.ranking.scores.items()})
            assert np.isnan(copy.scores["t1_ab"]).all()
        elif isinstance(event, Scored):
            event.apply_to(copy)
        if not isinstance(event, Progress | Notice):
            kinds.append(type(event))
    assert list(dict.fromkeys(kinds)) == [Loaded, Ranked, Scored, Finished]
    assert same_scores(copy, run.ranking)
    assert not any(np.isnan(column).any() for column in copy.scores.values())


def test_output_is_the_same_for_any_number_of_jobs_and_hash_seed(sample_corpus, monkeypatch):
    outputs = set()
    for jobs in "135":
        monkeypatch.setenv("PYTHONHASHSEED", jobs)
        arguments = [
            "scan",
            sample_corpus,
            "--all",
            "--format",
            "csv",
            "--no-cache",
            "--technique",
            "t2,t4,t5",
        ]
        command = [sys.executable, "-m", "kato_tui", *arguments, "--jobs", jobs]
        outputs.add(subprocess.run(command, capture_output=True, check=True).stdout)
    assert len(outputs) == 1


def test_an_interrupted_run_goes_on_where_it_was(sample_corpus):
    options = Options(source=sample_corpus)
    events = Run(options).events()
    next(event for event in events if isinstance(event, Scored) and "t2_ab" in event.columns)
    events.close()
    resumed = Run(options)
    fields = scored_fields(resumed)
    assert "t1_ab" not in fields
    assert "t4_ab" in fields
    assert same_scores(resumed.ranking, Run(replace(options, no_cache=True)).complete())


def test_going_back_to_a_technique_computes_nothing(sample_corpus):
    options = Options(source=sample_corpus, tests=())
    Run(options).complete()
    assert scored_fields(Run(replace(options, techniques=("pv",)))) == {
        "pv_ab",
        "pv_ba",
        "pv_confidence",
        "pv_holders",
    }
    assert scored_fields(Run(replace(options, cut=0.9, techniques=("t1", "v")))) >= {"v_ab"}
    assert scored_fields(Run(replace(options, cut=0.8))) == set()
    assert Run(options).ranking.cut == Run(replace(options, no_cache=True)).ranking.cut
    assert scored_fields(Run(options)) == set()
    assert scored_fields(Run(replace(options, no_cache=True))) != set()


@pytest.mark.parametrize("change", ["file", "late hand-in", "starter", "setting", "engine"])
def test_saved_results_are_not_reused_after_a_change(write_class, monkeypatch, tmp_path, change):
    options = Options(source=write_class({"a.lp": "p(1). q :- p(1).", "b.lp": "p(1). r :- p(2)."}))
    Run(options).complete()
    assert scored_fields(Run(options)) == set()
    if change == "setting":
        options = replace(options, handed_out=("p(1).",))
    elif change == "engine":
        same, edited = (shutil.copytree(cache_key.ENGINE_FOLDER, tmp_path / name) for name in "ab")
        monkeypatch.setattr(cache_key, "ENGINE_FOLDER", same)
        assert scored_fields(Run(options)) == set()
        with (edited / "rewrites" / "__init__.py").open("a") as source:
            source.write("# changed")
        monkeypatch.setattr(cache_key, "ENGINE_FOLDER", edited)
    else:
        write_class({{"file": "a.lp", "late hand-in": "c.lp", "starter": "_template/t.lp"}[change]: "p(1)."})
    assert "t1_ab" in scored_fields(Run(options))


def test_past_the_limit_only_the_top_pairs_are_tested_and_the_output_says_so(
    kato, sample_corpus, monkeypatch
):
    monkeypatch.setattr(limits, "TESTED_PAIRS", 10)
    limited = kato("scan", sample_corpus, "--all", "--format", "csv")
    header, *rows = (line.split(",") for line in limited.stdout.splitlines())
    assert [bool(row[header.index("t4_ab")]) for row in rows] == [True] * 10 + [False] * (len(rows) - 10)
    assert "the 10 pairs with most evidence" in limited.stderr
    exhaustive = kato("scan", sample_corpus, "--all", "--format", "csv", "--exhaustive")
    assert all(line.split(",")[header.index("t4_ab")] for line in exhaustive.stdout.splitlines())
    assert "most evidence" not in exhaustive.stderr


def test_the_reviewer_uses_what_a_scan_of_a_large_class_saved(kato, sample_corpus, monkeypatch):
    monkeypatch.setattr(limits, "TESTED_PAIRS", 30)
    monkeypatch.setattr(limits, "LISTED_PAIRS", 100)
    kato("scan", sample_corpus)
    monkeypatch.setattr(Evidence, "rank", lambda *_: pytest.fail("the pairs were ranked again"))
    run = Run(Options(source=sample_corpus), interactive=True)
    assert np.isnan(run.ranking.scores["t4_ab"]).tolist() == [False] * 25 + [True] * 5
    assert len(run.ranking) == 100
    kato("scan", sample_corpus, "--top", "30")
    assert not scored_fields(Run(Options(source=sample_corpus), interactive=True))


def test_a_scan_unpacks_a_saved_run_once(kato, sample_corpus, tmp_path, monkeypatch):
    kato("export", sample_corpus, "--output", tmp_path / "run.kato")
    read, reads = kato_file.read_saved_run, []
    monkeypatch.setattr(kato_file, "read_saved_run", lambda path: reads.append(path) or read(path))
    assert kato("scan", tmp_path / "run.kato").exit_code == 0
    assert reads == [tmp_path / "run.kato"]


def test_the_table_and_the_open_pair_agree(sample_corpus):
    run = Run(Options(source=sample_corpus, techniques=("t3", "t4", "t5")))
    ranking, ids = run.complete(), [submission.id for submission in run.summary.submissions]
    for row in range(0, len(ranking), 11):
        for technique in ranking.techniques:
            report = run.explain(ids[ranking.b[row]], ids[ranking.a[row]], technique)
            assert (
                report.similarity_ab
                == ranking.score(f"{technique}_ba", row)
                == report.scores[f"{technique}_ab"]
            )
            best = [match.a.similarity for match in report.matches if match.a.best]
            if technique != "t5":
                rules = run.summary.submissions[ranking.b[row]].rules
                assert sum(best) / rules == pytest.approx(report.similarity_ab)
            assert (
                max(match.confidence for match in report.matches) == report.scores[f"{technique}_confidence"]
            )
    assert (ranking.similarity("t5") >= ranking.similarity("t4") - 1e-9).all()
    assert (ranking.similarity("t4") >= ranking.similarity("t3") - 1e-9).all()


def test_team_mates_count_once_for_confidence(write_class):
    source = write_class({f"{id_}.lp": "p(X) :- q(X)." for id_ in "abc"} | {"d.lp": "r(1)."})
    alone = Run(Options(source=source)).explain("a", "c")
    with_team = Run(Options(source=source, teams=(("a", "b"),))).explain("a", "c")
    assert (alone.scores["t1_confidence"], with_team.scores["t1_confidence"]) == (1 - 3 / 4, 1 - 2 / 4)


def test_the_engine_loads_no_terminal_code_and_no_compiler(sample_corpus):
    Run(Options(source=sample_corpus)).complete()
    script = (
        "import importlib, pkgutil, sys, kato_engine\n"
        "for found in pkgutil.walk_packages(kato_engine.__path__, 'kato_engine.'):\n"
        "    if not any(part in found.name for part in ('.kernels', '.compiling', '.building')):\n"
        "        importlib.import_module(found.name)\n"
        "next(kato_engine.load_class(sys.argv[1]).pairs())\n"
        "print({'textual', 'rich', 'click', 'kato_tui', 'numba'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, sample_corpus], capture_output=True, text=True, check=True
    )
    assert done.stdout == "set()\n"


def test_only_the_shown_rows_are_tested_and_a_later_run_adds_the_rest(sample_corpus):
    options = Options(source=sample_corpus)
    whole = Run(replace(options, no_cache=True)).complete()
    few = Run(options, shown_rows=5).complete()
    for name, column in few.scores.items():
        assert np.array_equal(column[:5], whole.scores[name][:5])
        assert np.isnan(column[5:]).all()
    assert not scored_fields(Run(options, shown_rows=3))
    assert same_scores(Run(options).complete(), whole)


@pytest.mark.parametrize("setting", [{"threshold": 0.8}, {"exhaustive": True}])
def test_a_threshold_and_exhaustive_test_more_than_the_shown_rows(sample_corpus, setting):
    ranking = Run(Options(source=sample_corpus, **setting), shown_rows=1).complete()
    assert not np.isnan(ranking.scores["t4_ab"]).any()


def test_under_pseudonyms_all_rows_that_tie_with_the_last_shown_one_are_tested(write_class):
    source = write_class({f"s{number}.lp": "a :- b." for number in range(4)})
    ranking = Run(Options(source=source, anonymous=True), shown_rows=1).complete()
    assert ranking.scores["t1_ab"].tolist() == [1] * 6


def test_the_limit_on_tested_pairs_is_not_mentioned_where_all_shown_rows_have_scores(
    sample_corpus, monkeypatch
):
    monkeypatch.setattr(limits, "TESTED_PAIRS", 10)
    for shown, expected in ((5, False), (11, True)):
        run = Run(Options(source=sample_corpus, no_cache=True), shown_rows=shown)
        run.complete()
        assert any("--exhaustive" in notice for notice in run.notices) is expected
