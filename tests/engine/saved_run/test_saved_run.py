import json
import random
import re
import shutil
import zipfile

import numpy as np
import pytest

from kato_engine.errors import KatoError
from kato_engine.export.rows import PairRows
from kato_engine.export.saving import save_run
from kato_engine.names.pseudonyms import Mask
from kato_engine.saved_run import kato_file
from kato_engine.saved_run.kato_file import read_saved_run
from kato_engine.store.merging import merge_stores
from tests.engine.store.classes import STUDENTS, files_under, judged, listed, opened, program, run_on

BOTH = [("ada", "ben", "confirmed", False), ("cleo", "dan", "cleared", False)]


@pytest.fixture
def source(write_class):
    files = {f"{s}/by_{s}.dl": f"% written by {s}\n" + program(f"n{n}x") for n, s in enumerate(STUDENTS)}
    files |= {f"{s}/draft.dl": program(f"n{n}x", "draft") for n, s in enumerate(STUDENTS)}
    settings = 'teams = [["ada", "cleo"]]\nexclude = ["draft.dl"]\nhanded_out = ["given :- rule. % from dan"]'
    source = write_class(files | {"_template/start.dl": "route(1,2).", "kato.toml": settings})
    judged(source, verdict="cleared", exclude=())
    judged(source, note="Ada knew")
    return judged(source, ("cleo", "dan"), "cleared")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.kato"


def saved_from(source, path, rows=None, **settings):
    run = run_on(source, tested=4, **settings)
    save_run(path, run, run.verdicts(), rows)
    return run


def leave_this_machine(source, private_home):
    shutil.rmtree(source)
    shutil.rmtree(private_home / "data")


def everything_in(path):
    with zipfile.ZipFile(path) as archive:
        return "\n".join(
            archive.read(name).decode("latin-1")
            for name in archive.namelist()
            if "pairs/" not in name and "scores/" not in name
        )


def test_a_run_reopens_elsewhere_with_sources_scores_settings_and_history(source, path, private_home):
    run = saved_from(source, path)
    entries = run.verdicts().entries()
    leave_this_machine(source, private_home)
    saved, again = read_saved_run(path), run_on(path)
    np.testing.assert_equal(vars(saved.ranking), vars(run.ranking))
    assert saved.summary == run.summary and not saved.summary.partial
    assert (again.class_.submissions, again.class_.starter) == (run.class_.submissions, run.class_.starter)
    assert again.options.teams == (("ada", "cleo"),)
    assert again.verdicts().entries() == entries
    assert listed(path) == BOTH
    assert files_under(private_home) == []


def test_new_verdicts_join_the_saved_ones_once_and_can_be_merged_home(source, path, tmp_path):
    saved_from(source, path)
    abroad = {"store": tmp_path / "abroad.db", "reviewer": "prof"}
    judged(path, verdict="cleared", **abroad)
    judged(path, ("ada", "dan"), **abroad)
    assert len(opened(path, **abroad).entries()) == 5
    merge_stores([abroad["store"], path], opened(source).path)
    assert len(opened(source).entries()) == 5
    assert opened(source).by_pair()["ada", "ben"].verdict == "disputed"


def test_a_case_holds_its_own_students_only_and_the_scores_of_the_class(source, path):
    run = saved_from(source, path, rows=[3], handed_out=())
    saved = read_saved_run(path)
    assert [s.id for s in saved.handin.submissions] == ["ben", "cleo"]
    assert (saved.summary.partial, saved.summary.size, saved.ranking.pair_count) == (True, 4, 6)
    (row,) = PairRows(saved.summary, saved.ranking)
    assert row | {"rank": 4} == list(PairRows(run.summary, run.ranking))[3]
    assert not re.search(r"(?i)(?<![a-z0-9])(ada|dan)\b|n0x|n3x", everything_in(path))
    assert listed(path) == []


def test_a_case_stays_a_case_when_it_is_saved_again(kato, source, path, tmp_path):
    saved_from(source, path, rows=[0])
    assert kato("export", path, "--output", tmp_path / "again.kato").exit_code == 0
    assert read_saved_run(tmp_path / "again.kato").summary.size == 4
    assert listed(tmp_path / "again.kato") == BOTH[:1]


def test_an_anonymous_run_names_nobody_and_keeps_scores_and_verdicts(source, path):
    (source / "dan/by_dan.dl").write_text("% new\n" + program("n3x", rules=5))
    run = saved_from(source, path, anonymous=True)
    assert not re.search(r"(?i)(?<![a-z0-9])(ada|ben|cleo|dan)\b|written", everything_in(path))
    assert not any(file.sha256 in everything_in(path) for s in run.summary.submissions for file in s.files)
    saved, mask = read_saved_run(path), Mask(run.summary, True)
    assert list(PairRows(saved.summary, saved.ranking, opened(path), detailed=True)) == list(
        PairRows(run.summary, run.ranking, run.verdicts(), anonymous=True, detailed=True)
    )
    again = run_on(path)
    assert again.summary.submissions == saved.summary.submissions
    assert again.options.teams == (tuple(sorted(map(mask.id, ("ada", "cleo")))),)
    assert sorted(row[2:] for row in listed(path)) == [("cleared", True), ("confirmed", False)]
    judged(path, (mask.id("ada"), mask.id("dan")))
    assert (len(listed(path)), len(listed(source))) == (3, 2)


def test_an_anonymous_exercise_reopens(source, path):
    exercise = {"exercises": (("one", ("by_*",)),), "exercise": "one"}
    saved_from(judged(source, **exercise), path, anonymous=True, **exercise)
    assert [s.rules for s in run_on(path).summary.submissions] == [4] * 4
    assert [row[2:] for row in listed(path)] == [("confirmed", False)]


def test_saving_twice_gives_the_same_bytes(source, path, tmp_path):
    saved_from(source, path)
    saved_from(source, tmp_path / "second.kato")
    assert path.read_bytes() == (tmp_path / "second.kato").read_bytes()


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["manifest.json"])
    change(manifest, members)
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in (members | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, data)


TAMPERINGS = {
    "index": lambda manifest, members: members.update({"pairs/b": np.full(6, 99, "<i4").tobytes()}),
    "length": lambda manifest, members: manifest["ranking"].update(rows=10**12),
    "source": lambda manifest, members: members.update({max(n for n in members if n[0] == "f"): b"other."}),
    "technique": lambda manifest, members: manifest["ranking"].update(techniques=['t1"']),
    "setting": lambda manifest, members: manifest["settings"].update(cut=7),
    "verdict": lambda manifest, members: manifest["verdicts"][0].update(verdict="maybe"),
    "time": lambda manifest, members: manifest["verdicts"][0].update(time="yesterday"),
    "format": lambda manifest, members: manifest.update(format="other"),
}


@pytest.mark.parametrize("tampering", TAMPERINGS)
def test_a_file_that_was_tampered_with_is_refused(source, path, tampering):
    saved_from(source, path)
    rewrite(path, TAMPERINGS[tampering])
    with pytest.raises(KatoError, match=r"run\.kato is not a saved Kato run, or is damaged"):
        read_saved_run(path)


def test_a_file_cannot_name_a_store_or_a_template(source, path):
    saved_from(source, path)
    rewrite(path, lambda manifest, _: manifest["settings"].update(store="x.db", templates=["x"]))
    assert (run_on(path).options.store, run_on(path).options.templates) == (None, ())


def test_a_newer_or_oversized_file_is_refused(source, path, monkeypatch):
    saved_from(source, path)
    rewrite(path, lambda manifest, _: manifest.update(format_version=99))
    with pytest.raises(KatoError, match="newer Kato"):
        read_saved_run(path)
    monkeypatch.setattr(kato_file, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(KatoError, match="unpacks to more"):
        read_saved_run(path)


def test_random_damage_gives_a_message_or_a_usable_run(source, path):
    saved_from(source, path)
    sound, chance, refused = path.read_bytes(), random.Random(2), 0

    def spoil(manifest, _):
        node, key = manifest, chance.choice(sorted(manifest))
        while isinstance(node[key], dict | list) and node[key] and chance.random() < 0.85:
            node = node[key]
            key = chance.choice(sorted(node) if isinstance(node, dict) else range(len(node)))
        node[key] = chance.choice([None, -1, 1e999, 10**30, "", "x", [], [[]], {}, True])

    for attempt in range(200):
        data = bytearray(sound)
        if attempt % 4 == 0:
            data[chance.randrange(len(data))] ^= 0xFF
        path.write_bytes(data)
        if attempt % 4:
            rewrite(path, spoil)
        try:
            saved = read_saved_run(path)
            assert len(list(PairRows(saved.summary, saved.ranking, opened(path), anonymous=True))) == 6
        except KatoError:
            refused += 1
    assert refused > 100
