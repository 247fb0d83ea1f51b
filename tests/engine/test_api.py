import doctest
from pathlib import Path

import kato_engine

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs/python-api.md"


def test_the_examples_in_the_docs_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, attempted = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert failed == 0 < attempted


def test_every_public_name_is_in_the_docs():
    assert [name for name in kato_engine.__all__ if f"`{name}" not in PAGE.read_text("utf-8")] == []


def test_files_are_compared_without_their_starter_code(write_class):
    folder = write_class({"a.lp": "given. p(1). q :- ,.", "b.lp": "given. p(2).", "starter.lp": "given."})
    result = kato_engine.compare(
        folder / "a.lp", str(folder / "b.lp"), techniques="t1,t2", templates=folder / "starter.lp"
    )
    assert result.scores["t1_ab"] == 0
    assert [problem[:15] for problem in result.problems] == ["a: a.lp, line 1"]


def test_progress_reaches_every_stage(sample_corpus):
    finished = set()
    course = kato_engine.load_class(sample_corpus)
    pairs = list(course.pairs(lambda stage, done, total: done == total and finished.add(stage)))
    assert len(pairs) == 31 * 30 // 2
    assert finished >= {"t1", "t2", "t3", "t4", "lcs_program", "lcs_comments", "fingerprint"}
