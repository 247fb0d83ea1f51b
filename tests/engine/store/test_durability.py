import subprocess
import sys
from collections import Counter

from tests.engine.store import writer
from tests.engine.store.classes import assignment, opened


def acknowledged_and_stored(scenario, source, store):
    ran = subprocess.run(
        [sys.executable, writer.__file__, scenario, source, store], capture_output=True, text=True
    )
    assert (ran.returncode, ran.stderr) == (0, "")
    return ran.stdout.split(), Counter(entry.note for entry in opened(source, store=store).entries())


def test_fifty_kills_lose_no_acknowledged_verdict_and_leave_no_half_step(write_class, tmp_path):
    acknowledged, stored = acknowledged_and_stored("kill", write_class(assignment()), tmp_path / "team.db")
    assert acknowledged
    assert set(acknowledged) <= set(stored)
    assert set(stored.values()) == {len(writer.GROUP)}


def test_eight_graders_at_once_on_a_new_store_lose_nothing(write_class, tmp_path):
    acknowledged, stored = acknowledged_and_stored("crowd", write_class(assignment()), tmp_path / "team.db")
    assert len(acknowledged) == writer.GRADERS * writer.VERDICTS_EACH
    assert stored == dict.fromkeys(acknowledged, len(writer.GROUP))
