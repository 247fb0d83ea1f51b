"""The saved machine code. Compiling is slow, so the compiler is replaced by the code that it gave once."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from kato_engine.matching import machine_code
from tests.engine.matching.scoring import similarity


@pytest.fixture
def compilations(monkeypatch):
    machine_code.compiled_work()
    code, calls = machine_code._read_saved(), []
    monkeypatch.delenv("KATO_COMPILED_DIR")
    monkeypatch.setattr(machine_code, "_compile", lambda: calls.append(1) or code)
    return calls


def start_anew():
    machine_code._load.cache_clear()
    assert similarity("p(X) :- q(X).", "r(Y) :- q(Y).", "t4") == (1, 1)


def test_it_is_compiled_once_into_the_users_own_cache(compilations, private_home):
    start_anew()
    start_anew()
    (saved,) = (private_home / "cache/kato/compiled").iterdir()
    assert (len(compilations), saved.stat().st_mode & 0o777) == (1, 0o600)


def test_a_damaged_file_is_compiled_again(compilations, private_home):
    start_anew()
    (saved,) = (private_home / "cache/kato/compiled").iterdir()
    saved.write_bytes(saved.read_bytes()[:-100])
    start_anew()
    start_anew()
    assert len(compilations) == 2


def test_a_cache_that_cannot_be_written_does_not_stop_a_run(compilations, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", os.devnull)
    start_anew()
    assert len(compilations) == 1


def test_runs_that_start_at_once_leave_one_whole_file(compilations, private_home):
    code = machine_code._compile()
    with ThreadPoolExecutor(8) as pool:
        seen = list(pool.map(lambda _: machine_code._save(code) or machine_code._read_saved(), range(32)))
    assert seen == [code] * 32
    assert len(list((private_home / "cache/kato/compiled").iterdir())) == 1
