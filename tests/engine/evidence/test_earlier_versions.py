"""Runs and cuts from before today's evidence."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from kato_engine.errors import KatoError
from kato_engine.intake.settings import options_for
from kato_engine.run import Run
from kato_engine.saved_run.kato_file import read_saved_run, write_saved_run
from kato_tui.review.remembered import Remembered
from tests.engine.evidence.programs import honest

SAVED = Path(__file__).parents[2] / "formats/version1/ferry.kato"


def run_of(source, **overrides):
    run = Run(options_for(source, techniques=("t1",), tests=(), **overrides))
    run.complete()
    return run


def says(run, words):
    return any(words in notice for notice in run.notices)


@pytest.fixture
def old(tmp_path):
    return Path(shutil.copy(SAVED, tmp_path))


def test_an_old_run_opens_as_it_was_saved_and_says_so(old):
    saved, run = read_saved_run(old).ranking, run_of(old)
    assert np.array_equal(run.ranking.evidence, saved.evidence)
    assert (run.ranking.cut, run.ranking.evidence_version) == (saved.cut, 1)
    assert np.array_equal(run.ranking.caveat, saved.caveat)
    assert says(run, "--rescore") and not says(run, "another scale")


def test_an_old_run_stays_old_when_it_is_saved_again(old, tmp_path):
    write_saved_run(tmp_path / "again.kato", read_saved_run(old))
    assert says(run_of(tmp_path / "again.kato"), "--rescore")


def test_an_old_run_can_be_scored_again_and_its_cut_gets_a_notice(old):
    run = run_of(old, rescore=True, threshold=None)
    assert run.ranking.evidence_version == 2
    assert not np.array_equal(run.ranking.evidence, read_saved_run(old).ranking.evidence)
    assert says(run, "The cut of 0.5") and not says(run, "--rescore")


def test_part_of_a_class_cannot_be_scored_again(old, tmp_path):
    saved = read_saved_run(old)
    write_saved_run(tmp_path / "case.kato", replace(saved, summary=replace(saved.summary, absent=20)))
    assert says(run_of(tmp_path / "case.kato"), "Scan the whole class again")
    with pytest.raises(KatoError, match="only part of its class"):
        run_of(tmp_path / "case.kato", rescore=True)


@pytest.mark.parametrize(
    ("settings", "flags", "noticed"),
    [
        ("", {}, False),
        ("cut = 0.4", {}, True),
        ("cut = 0.4\ncut-version = 2", {}, False),
        ("cut = 0.3", {"cut": 0.4}, False),
        ("", Remembered.from_json({"format": 1, "choices": {"cut": 0.4}}).choices, True),
    ],
)
def test_a_cut_that_may_be_old_applies_with_a_notice(write_class, settings, flags, noticed):
    source = write_class({f"s{number}.lp": text for number, text in enumerate(honest(3))})
    (source / "kato.toml").write_text(settings)
    options = options_for(source, techniques=("t1",), tests=(), **({} if noticed else flags))
    run = Run(replace(options, **flags))
    assert run.complete().cut == (0.4 if settings or flags else 0.2)
    assert says(run, "another scale") == noticed
