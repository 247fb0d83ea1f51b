import csv
from pathlib import Path

import pytest

from kato_engine.model.options import Options
from kato_engine.model.techniques import LEVELS
from kato_engine.run import Run

TRUTH = list(csv.DictReader((Path(__file__).parent / "sample_corpus.truth.csv").read_text().splitlines()))
FIRST_LEVEL = {"layout": "t1", "variables": "t2", "builtins": "t3", "predicates": "t4", "rewrites": "t5"}


@pytest.fixture(scope="module")
def run(sample_corpus):
    return Run(Options(source=sample_corpus, techniques=tuple(LEVELS), no_cache=True))


@pytest.mark.parametrize("copy", TRUTH, ids=lambda copy: f"{copy['disguise']}-{copy['copy']}")
def test_each_copy_first_scores_one_at_its_level(run, copy):
    scores = run.explain(copy["source"], copy["copy"]).scores
    perfect = [level for level in LEVELS if scores[f"{level}_ab"] == scores[f"{level}_ba"] == 1]
    assert next(iter(perfect), None) == FIRST_LEVEL.get(copy["disguise"])


def test_the_partial_copy_keeps_eleven_rules_to_the_letter(run):
    assert sum(match.full for match in run.explain("s21", "s31", "t1").matches) == 11


def test_the_class_is_as_its_readme_says(run, sample_corpus):
    submissions = run.summary.submissions
    assert len(submissions) == 31
    assert all(15 <= submission.rules <= 30 for submission in submissions)
    assert {file.dialect for submission in submissions for file in submission.files} == {"dlv"}
    assert [(s.id, len(s.problems)) for s in submissions if s.problems] == [("s14", 1)]
    readme = (sample_corpus / "README.md").read_text()
    assert all(f"| {copy['source']} | {copy['copy']} |" in readme for copy in TRUTH)
