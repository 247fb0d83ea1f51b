"""Verdicts that the first release recorded on downloads which Kato now reads differently.

version1-downloads.db holds, for each download below, one verdict on the first and the last submission as that
release named them. The first two students hand in identical files.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.engine.store.classes import listed, program

NAMES = [("Ada", "King"), ("Bo", "Lind"), ("Cy", "Moor"), ("Di", "Nash"), ("Ed", "Oak")]


def notebook(text):
    return json.dumps({"nbformat": 4, "cells": [{"cell_type": "code", "source": f"%%clingo\n{text}"}]})


def files_of(layout, number, first, last):
    login, own = first.lower(), program(max(number, 1), layout)
    other = program(number, f"{layout}_other")
    brightspace, sakai = f"{100 + number}-77 - {first} {last} - Sep", f"HW/{last}, {first}({login})"
    olat = f"ita_HW_2025/{last}_{first}_{login}"
    return {
        "brightspace": {f"{brightspace} 12, 2015 631 PM/a.lp": own}
        | ({f"{brightspace} 11, 2015 500 PM/a.lp": other} if number == 2 else {}),
        "canvas": {
            f"{login}_{11 + number}_{901 + 2 * number}_plan.dl": own,
            f"{login}_{11 + number}_{902 + 2 * number}_plan-1.dl": f"canvas({number},2).",
        },
        "sakai": {
            f"{sakai}/Submission attachment(s)/a.lp": own,
            f"{sakai}/Feedback Attachment(s)/model.lp": program("model", layout),
            f"{sakai}/timestamp.txt": "20250101",
        },
        "openolat": {f"{olat}/2_submissions/a.lp": own, f"{olat}/3_corrections/a.lp": other},
        "submitty": {
            f"submissions/{login}/1/a.lp": other,
            f"submissions/{login}/2/a.lp": own,
            f"submissions/{login}/user_assignment_settings.json": '{"active_version": 2}',
        },
        "artemis": {f"Graphs-{login}-{500 + number}.lp": own},
        "notebooks": {f"{login}/a.ipynb": notebook(own)},
        "venv": {
            f"{login}/a.lp": own,
            f"{login}/a.lp.bak": other,
            f"{login}/venv/pyvenv.cfg": "home = /usr",
            f"{login}/venv/lib/python3.11/site-packages/viewer/ui.lp": program("ui", layout),
        },
    }[layout]


def download(layout):
    return {path: text for n, name in enumerate(NAMES) for path, text in files_of(layout, n, *name).items()}


# The ids today, and whether other files count than did then.
EXPECTED = {
    "brightspace": ("Ada King", "Ed Oak", False),
    "canvas": ("ada", "ed", True),
    "sakai": ("King, Ada(ada)", "Oak, Ed(ed)", False),
    "openolat": ("King_Ada_ada", "Oak_Ed_ed", False),
    "submitty": ("ada", "ed", False),
    "artemis": ("ada", "ed", False),
    "notebooks": ("ada", "ed", False),
    "venv": ("ada", "ed", True),
}


@pytest.fixture
def store(tmp_path):
    return Path(shutil.copy(Path(__file__).with_name("version1-downloads.db"), tmp_path))


@pytest.mark.parametrize("layout", EXPECTED)
def test_the_verdict_is_found_in_the_same_place(write_class, store, layout):
    source = write_class(download(layout), layout)
    with closing(sqlite3.connect(store, isolation_level=None)) as connection:
        connection.execute("UPDATE sightings SET place = ? WHERE name = ?", (str(source), layout))
    a, b, stale = EXPECTED[layout]
    assert listed(source, store=store) == [(a, b, "confirmed", stale)]


@pytest.mark.parametrize("layout", sorted(EXPECTED.keys() - {"venv"}))
def test_the_verdict_is_found_after_a_move(write_class, store, layout):
    a, b, stale = EXPECTED[layout]
    assert listed(write_class(download(layout)), store=store) == [(a, b, "confirmed", stale)]


def test_a_moved_class_that_has_lost_programs_everywhere_is_only_named(kato, write_class, store):
    assert (
        "looks like the class venv"
        in kato("verdicts", write_class(download("venv")), "--store", store).stderr
    )
