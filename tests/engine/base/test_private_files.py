"""Whole files, saved results and the list of recent classes."""

import errno
import os
import random

import numpy as np
import pytest

from kato_engine.base.files import whole_file, write_whole
from kato_engine.errors import KatoError
from kato_engine.store import recent, results
from tests.engine.store.classes import assignment, files_under, run_on


def test_a_file_is_private_and_replaced_through_a_link(tmp_path):
    (tmp_path / "real").write_text("old")
    (tmp_path / "link").symlink_to("real")
    write_whole(tmp_path / "link", b"new")
    assert (tmp_path / "real").read_bytes() == b"new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_a_write_that_fails_leaves_the_old_file_and_no_other(tmp_path):
    (tmp_path / "out").write_text("old")
    with pytest.raises(KatoError, match=r"out.*Free some space"), whole_file(tmp_path / "out") as stream:
        stream.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert [path.read_text() for path in files_under(tmp_path)] == ["old"]


@pytest.mark.parametrize("name", [".", "missing/out"])
def test_a_place_that_is_no_file_is_refused(tmp_path, name):
    with pytest.raises(KatoError, match="Cannot write"):
        write_whole(tmp_path / name, b"")


@pytest.fixture
def run(write_class):
    return run_on(
        write_class(assignment() | {"ben/bad.dl": "p(X) :- q(X).\nr(X :- .", "x.pdf": b"%PDF-1"}), 4
    )


def save(key, run):
    return results.save(key, run.options.source, run.summary, run.ranking)


def test_partly_filled_results_come_back_whole_and_can_be_filled_further(run, private_home):
    run.ranking.scores["t4_ab"][2:] = np.nan
    assert save("key", run)
    summary, ranking = results.load("key")
    assert summary == run.summary
    np.testing.assert_equal(vars(ranking), vars(run.ranking))
    ranking.scores["t4_ab"][2:] = 1
    assert results.load("other key") is None
    assert [path.stat().st_mode & 0o777 for path in files_under(private_home)] == [0o600]


def test_damaged_results_are_a_miss_and_never_wrong(run, private_home):
    save("key", run)
    (path,) = files_under(private_home)
    sound, places = path.read_bytes(), random.Random(1)
    for _ in range(200):
        data = bytearray(sound)
        data[places.randrange(len(data))] ^= 1 << places.randrange(8)
        path.write_bytes(data)
        if loaded := results.load("key"):
            np.testing.assert_equal(vars(loaded[1]), vars(run.ranking))
    path.write_bytes(sound[:-30])
    assert results.load("key") is None


def test_a_cache_that_cannot_be_written_blocks_nothing(run, private_home):
    (private_home / "cache").write_text("in the way")
    assert not save("key", run)
    assert results.load("key") is None


def test_the_least_recently_used_results_go_when_the_cap_is_reached(run, private_home, monkeypatch):
    for key in "ab":
        save(key, run)
    for path in files_under(private_home):
        os.utime(path, (1, 1))
    monkeypatch.setattr(results, "MOST_BYTES", path.stat().st_size * 2.5)
    results.load("a")
    save("c", run)
    assert [results.load(key) is not None for key in "abc"] == [True, False, True]


def test_recent_classes_are_newest_first_and_still_there(tmp_path, private_home):
    folders = [tmp_path / name for name in "abc"]
    for folder in folders:
        folder.mkdir()
        recent.remember(folder)
    recent.remember(folders[0])
    folders[1].rmdir()
    assert recent.recent() == [folders[0], folders[2]]
    files_under(private_home)[0].write_text("[")
    assert recent.recent() == []
