"""The deal and the shared marks go wherever a class's verdicts go."""

import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from kato_engine.intake.settings import options_for
from kato_engine.store.dealing import Case
from kato_engine.store.forgetting import erase, find_traces
from kato_engine.store.merging import carry_over, merge_stores
from kato_engine.store.shared_marks import shared_marks
from kato_engine.store.sqlite_file import StoreError
from tests.engine.store.classes import (
    TWELVE,
    among,
    judged,
    one_rule_edited,
    opened,
    twelve,
    verdicts_of,
)

PAIRS = [("s01", "s02"), ("s05", "s06")]
CASES = [Case(pair, (pair,)) for pair in PAIRS]
TEAM = {"graders": ("anna", "ben")}
ARRANGED = (["chair", "chair"], ["given(1)."])


def arrange(source, **settings):
    verdicts = opened(source, **TEAM, **settings)
    verdicts.save_deal(CASES)
    for pair in PAIRS:
        verdicts.give(pair, "chair")
    verdicts.share_marks(["given(1)."])
    return source


def found(source, pairs=PAIRS, **settings):
    deal = opened(source, **TEAM, **settings).deal([])
    marks = shared_marks(options_for(source, **settings))
    return list(map(deal.grader_of, pairs)), [mark.text for mark in marks]


@pytest.fixture
def h1(write_class):
    return write_class(twelve(), "h1")


def test_a_copy_of_the_download_has_them_and_another_assignment_does_not(h1, write_class):
    arrange(h1)
    assert found(write_class(twelve(), "copy")) == ARRANGED
    assert found(write_class(twelve("cost"), "h2")) == (["", ""], [])


def test_graders_who_open_at_once_with_different_downloads_agree(h1, tmp_path):
    late = Case(("s08", "s09", "s10"), (("s08", "s09"), ("s08", "s10"), ("s09", "s10")))
    stores = [opened(h1, store=tmp_path / "s.db", reviewer=name, **TEAM) for name in TEAM["graders"]]
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(lambda store, cases: store.save_deal(cases), stores, (CASES, [late, *CASES])))
    first, second = (list(map(store.deal([]).grader_of, PAIRS)) for store in stores)
    assert first == second and all(first) and len(stores[0].arranged) == 3


def test_looking_at_the_deal_writes_nothing(h1, tmp_path):
    assert opened(h1, store=tmp_path / "s.db", **TEAM).deal(CASES).unsaved
    assert not (tmp_path / "s.db").exists()


def test_each_exercise_has_its_own_deal_and_all_have_the_marks(h1):
    named = {"exercises": (("one", ("main.dl",)), ("two", ("*.dl",)))}
    arrange(h1, exercise="one", **named)
    assert found(h1, exercise="two", **named) == (["", ""], ARRANGED[1])


def test_a_first_id_keeps_them(h1):
    assert found(arrange(h1), id="hw1") == ARRANGED
    assert len(opened(h1, id="hw1").arranged) == 5


def test_they_follow_a_changed_id(write_class):
    flat = write_class({path.replace("/main", ""): text for path, text in twelve().items()}, "flat")
    arrange(flat)
    (flat / "s01.txt").write_text("other(X) :- thing(X), not more(X).\n")
    ids = opened(flat).reviewed.summary.index_of
    assert "s01" not in ids
    assert found(flat, [("s01.dl", "s02")])[0] == ["chair"]


def test_merging_stores_carries_them_and_the_latest_change_wins(h1, tmp_path):
    first, second, both = (tmp_path / name for name in ("1.db", "2.db", "both.db"))
    arrange(h1, store=first)
    later = opened(h1, store=second, **TEAM)
    later.save_deal(CASES)
    later.give(PAIRS[0], "ben")
    assert [merged.arranged for merged in merge_stores([second, first, second], both)] == [3, 5, 0]
    assert found(h1, store=both) == (["ben", "chair"], ARRANGED[1])


def test_carrying_over_copies_them_and_the_classes_stay_apart(h1, write_class):
    v2 = write_class(one_rule_edited(twelve()), "v2")
    arrange(h1)
    assert found(v2) == (["", ""], [])
    assert carry_over(options_for(h1), options_for(v2)).arranged == 5
    assert found(v2) == ARRANGED
    opened(v2).share_marks(["given(1)."], shared=False)
    assert (found(v2)[1], found(h1)) == ([], ARRANGED)


def test_forgetting_a_few_students_deletes_only_the_cases_among_them(h1, write_class):
    arrange(h1)
    erase(find_traces(options_for(write_class(among(twelve(), TWELVE[:3]), "group"))))
    assert found(h1) == (["", "chair"], ARRANGED[1])


def test_forgetting_the_class_leaves_no_trace(h1, tmp_path):
    store = tmp_path / "s.db"
    erase(find_traces(options_for(arrange(h1, store=store), store=store)))
    assert not any(text in store.read_bytes() for text in (b"s01", b"given(1)", b"chair"))


def test_a_shared_mark_is_no_difference_in_settings(h1, tmp_path):
    store = tmp_path / "s.db"
    judged(h1, PAIRS[0], store=store, reviewer="ben")
    opened(h1, store=store, reviewer="anna").share_marks(["given(1)."])
    assert not opened(h1, store=store, reviewer="anna", handed_out=("given(1).",)).settings_warning()


@pytest.mark.parametrize(
    "damage", ["members = '[1]'", "kind = 'odd'", "time = 'noon'", "members = '{\"a\": 1}'"]
)
def test_a_damaged_arrangement_is_reported(h1, tmp_path, damage):
    store = tmp_path / "s.db"
    arrange(h1, store=store)
    with closing(sqlite3.connect(store)) as connection, connection:
        connection.execute(f"UPDATE arrangements SET {damage}")
    with pytest.raises(StoreError, match="damaged"):
        opened(h1, store=store)


def test_an_assignment_gets_a_copy_of_what_its_download_had_under_its_own_id(h1, write_class):
    judged(arrange(h1, id="own"), PAIRS[0], id="own")
    in_course = {"id": "lp/hw1", "former_id": "own"}
    assert found(h1, **in_course) == ARRANGED
    judged(h1, PAIRS[0], "cleared", **in_course)
    assert (verdicts_of(h1, id="own"), verdicts_of(h1, **in_course)) == (
        {PAIRS[0]: "confirmed"},
        {PAIRS[0]: "cleared"},
    )
    assert [each.known.id for each in find_traces(options_for(h1, **in_course)).spared] == ["own"]
    assert verdicts_of(write_class(twelve("cost"), "next year"), id="lp2/hw1", former_id="own") == {}


def test_work_in_the_private_store_is_pointed_out_and_can_be_carried_to_a_shared_one(h1, tmp_path):
    shared = {"store": tmp_path / "s.db"}
    judged(h1, PAIRS[0])
    judged(shutil.copytree(h1, tmp_path / "bens"), PAIRS[1], reviewer="ben", **shared)
    notice = opened(h1, **shared).lookalike_notice()
    assert "private store has 1 decision" in notice and f"kato merge --from {h1} --to {h1} --store" in notice
    options = options_for(h1, **shared)
    assert carry_over(options, options).added == 1
    assert list(verdicts_of(h1, **shared)) == PAIRS and not opened(h1, **shared).lookalike_notice()
