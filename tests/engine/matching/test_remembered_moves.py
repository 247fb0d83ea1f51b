"""What the renaming search remembers saves time, and changes neither its steps nor its scores."""

import numpy as np

from kato_engine.matching import arrays
from kato_engine.matching.matcher import EFFORT
from kato_engine.matching.workspace import Workspace
from kato_engine.model.options import Options
from kato_engine.run import Run


def test_a_pair_takes_the_same_steps_when_its_moves_are_remembered(sample_corpus):
    matcher = Run(Options(source=sample_corpus)).analysis.matcher("t4")
    used = Workspace(matcher.programs, renames=True)

    def search(workspace, pair):
        scores = workspace.score_pairs(np.array([pair]), EFFORT, matcher.holders)
        return scores.tolist(), int(workspace.search.counters[arrays.STEPS])

    for pair in ((a, a + 7) for a in range(20)):
        fresh = search(Workspace(matcher.programs, renames=True), pair)
        assert search(used, pair) == search(used, pair) == fresh
