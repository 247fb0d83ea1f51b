"""How close the bounded search for a predicate renaming comes to one with a hundred times the steps.

python tests/benchmarks/renaming_quality.py CLASS...
"""

import sys
from pathlib import Path

import numpy as np

from kato_engine.matching.matcher import EFFORT, Matcher
from kato_engine.model.options import Options
from kato_engine.run import Run

print(f"{'class':14} {'pairs':>6} {'equal':>6} {'mean gap':>9} {'largest':>8} {'largest from 0.7':>17}")
for source in map(Path, sys.argv[1:]):
    run = Run(Options(source=source, no_cache=True))
    usual, count = run.analysis.matcher("t4"), len(run.class_.submissions)
    patient = Matcher(usual.encoding, True, np.arange(count, dtype=np.int32), 100 * EFFORT)
    a, b = (side.astype(np.int32) for side in np.triu_indices(count, 1))
    found, best = (np.maximum(*matcher.score(a, b)[:2]) for matcher in (usual, patient))
    gap = np.maximum(best - found, 0)
    among_alike = gap[best >= 0.7].max(initial=0)
    figures = f"{(gap < 1e-9).mean():6.1%} {gap.mean():9.4f} {gap.max():8.3f} {among_alike:17.3f}"
    print(f"{source.name:14} {len(gap):6} {figures}")
