import hashlib
import os
import socket
import sys
import tomllib
import traceback
from pathlib import Path

import pytest
from sqlalchemy import MetaData, create_engine, make_url, text
from sqlalchemy.pool import NullPool

from kato_engine.errors import KatoError
from kato_engine.export.database import PASSWORD_VARIABLE, check_database_url, write_database
from kato_engine.export.rows import PairRows
from tests.engine.store.classes import (
    TWELVE,
    among,
    assignment,
    judged,
    opened,
    program,
    run_on,
    second_files,
    twelve,
)

SERVER_VARIABLE = "KATO_TEST_DATABASE_URL"
NAMES = ("Zoe", "zoe", "zoë", "李🙂", "x'); DROP TABLE kato_pairs; --")
NOTE = "żółć 🙂 'quoted' \\ %s :name"


def engine_for(url):
    return create_engine(url.replace("mysql://", "mysql+pymysql://"), poolclass=NullPool)


@pytest.fixture
def server():
    url = os.environ.get(SERVER_VARIABLE)
    if not url:
        reason = f"{SERVER_VARIABLE} is not set; run the tests through .ci/with-mariadb"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    # Tests may run side by side, and the server has one database.
    with engine_for(url).connect() as connection:
        assert connection.scalar(text("SELECT GET_LOCK('kato_tests', 120)")) == 1
        tables = MetaData()
        tables.reflect(connection, only=lambda name, _: name.startswith("kato_"))
        tables.drop_all(connection)
        connection.commit()
        yield url


@pytest.fixture(params=["sqlite", "mariadb"])
def url(request, tmp_path):
    return f"sqlite:///{tmp_path}/out.db" if request.param == "sqlite" else request.getfixturevalue("server")


@pytest.fixture
def source(write_class):
    return write_class(assignment())


def export(url, source, rows=None, **settings):
    run = run_on(source, **settings)
    verdicts = run.verdicts()
    pairs = PairRows(run.summary, run.ranking, verdicts, anonymous=run.options.anonymous, rows=rows)
    write_database(url, pairs, verdicts)
    return pairs


def select(url, query):
    with engine_for(url).begin() as connection:
        return [tuple(row) for row in connection.execute(text(query))]


def counts(url):
    tables = ("classes", "submissions", "pairs", "scores", "verdicts")
    return [select(url, f"SELECT count(*) FROM kato_{table}")[0][0] for table in tables]


def test_the_same_pairs_scores_and_verdicts_come_back(url, write_class):
    source = write_class({f"{name}.dl": program(f"n{n}x") for n, name in enumerate(NAMES)})
    pairs = export(url, judged(source, ("zoë", "李🙂"), note=NOTE, reviewer="Ünal"), tested=7)
    found = select(
        url,
        "SELECT p.a, p.b, evidence, flagged, fingerprint, verdict, ab, ba, confidence FROM kato_pairs p "
        "LEFT JOIN kato_scores s ON (s.a, s.b, technique) = (p.a, p.b, 't4') ORDER BY p.rank",
    )
    fields = ("a", "b", "evidence", "flagged", "fingerprint", "verdict", "t4_ab", "t4_ba", "t4_confidence")
    assert found == [tuple(row[field] for field in fields) for row in pairs]
    assert sorted(select(url, "SELECT id FROM kato_submissions")) == [(name,) for name in sorted(NAMES)]
    assert select(url, "SELECT name FROM kato_submissions WHERE id = 'zoe'") == [("zoe",)]
    stored = select(url, "SELECT a, b, verdict, note, reviewer, time, stale, false FROM kato_verdicts")
    assert stored == pairs.verdicts
    assert pairs.verdicts[0].note == NOTE


def test_repeating_makes_no_duplicates_even_after_a_move_and_a_late_hand_in(
    url, source, write_class, tmp_path
):
    export(url, source)
    export(url, source)
    assert counts(url) == [1, 4, 6, 12, 0]
    moved = source.rename(tmp_path / "moved")
    write_class(assignment(students=["late"]), "moved")
    export(url, judged(moved))
    assert counts(url) == [1, 5, 10, 20, 1]
    export(url, write_class(assignment("colour")))
    assert counts(url) == [2, 9, 16, 32, 1]


def test_cases_add_up_and_name_nobody_else(url, source):
    judged(source)
    export(url, source, rows=[5])
    assert counts(url) == [1, 2, 1, 2, 0]
    assert '"ada"' not in select(url, "SELECT snapshot FROM kato_sightings")[0][0]
    for _ in range(2):
        export(url, source, rows=[0, 1])
        assert counts(url) == [1, 4, 3, 6, 1]


def test_anonymous_holds_in_every_table(url, source):
    export(url, judged(source, note="Cleo saw it"), anonymous=True)
    for table in ("classes", "submissions", "pairs", "scores", "verdicts", "sightings"):
        content = repr(select(url, f"SELECT * FROM kato_{table}")).lower()
        assert "cleo" not in content and "ben" not in content


def test_a_failure_half_way_changes_no_row(url, source):
    export(url, source)
    before = select(url, "SELECT * FROM kato_pairs ORDER BY a, b")
    with pytest.raises(KatoError, match=r"longer than.*kato_verdicts\.reviewer"):
        export(url, judged(source, reviewer="r" * 300))
    assert select(url, "SELECT * FROM kato_pairs ORDER BY a, b") == before


def test_newer_tables_are_left_alone(url, source):
    export(url, source)
    with engine_for(url).begin() as connection:
        connection.execute(text("UPDATE kato_format SET version = 2"))
    with pytest.raises(KatoError, match="newer Kato"):
        export(url, source)


def test_the_password_may_come_from_the_environment_and_is_never_shown(server, source, monkeypatch):
    password = make_url(server).password
    bare = server.replace(f":{password}@", "@")
    assert check_database_url(server) == bare
    monkeypatch.setenv(PASSWORD_VARIABLE, "wrong-secret")
    with pytest.raises(KatoError, match="Access denied") as raised:
        export(bare, source)
    assert "wrong-secret" not in str(raised.value)
    monkeypatch.setenv(PASSWORD_VARIABLE, password)
    export(bare, source)
    assert counts(server)[2] == 6


@pytest.mark.parametrize(
    "form",
    [
        "mysql://kim:hunter2@{place}/grades",
        "mysql://kim@{place}/grades?password=hunter2",
        "mysql://kim:x@hunter2@{place}/grades",
        "mysql:/kim:hunter2@{place}/grades",
        "nosuch://kim:hunter2@{place}/grades",
        "mysql://kim:hunter2@{place}",
        "mysql://kim:hunter2@{place}/grades?nosuch=1",
    ],
)
def test_a_url_that_fails_never_shows_its_password(source, form):
    with socket.socket() as deaf:  # a port of our own on which nothing listens
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(KatoError) as raised:
            export(form.format(place=f"127.0.0.1:{deaf.getsockname()[1]}"), source)
    assert "hunter2" not in "".join(traceback.format_exception(raised.value))


def test_an_sqlite_file_is_private(source, tmp_path):
    export(f"sqlite:///{tmp_path}/out.db", source)
    assert (tmp_path / "out.db").stat().st_mode & 0o777 == 0o600


def test_a_missing_extra_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "sqlalchemy", None)
    with pytest.raises(KatoError, match=r"kato\[sql\]"):
        check_database_url("sqlite:///out.db")


def verdicts_by_class(url):
    query = "SELECT name, a, verdict FROM kato_verdicts JOIN kato_classes USING (class_id) ORDER BY name, a"
    return select(url, query)


def test_next_weeks_clone_is_another_class(url, write_class):
    export(url, judged(write_class(twelve(), "h1"), ("s01", "s02")))
    export(url, judged(write_class(twelve() | second_files(), "h2"), ("s01", "s02"), "cleared"))
    assert verdicts_by_class(url) == [("h1", "s01", "confirmed"), ("h2", "s01", "cleared")]
    assert counts(url)[:3] == [2, 24, 132]


def test_a_group_replaces_only_the_rows_among_its_students(url, write_class):
    export(url, judged(judged(write_class(twelve(), "h1"), ("s01", "s02")), ("s07", "s08")))
    export(url, judged(write_class(among(twelve(), TWELVE[:3]), "groupA"), ("s01", "s02"), "cleared"))
    assert verdicts_by_class(url) == [("h1", "s01", "cleared"), ("h1", "s07", "confirmed")]
    assert counts(url)[:3] == [1, 12, 66]


def test_groups_become_one_class_and_a_changed_id_leaves_no_row_behind(url, write_class):
    files = {f"{student}.lp": program(student) for student in ("ada", "ben", "cleo", "dan")}
    export(url, write_class(dict(list(files.items())[:2]), "monday"))
    export(url, write_class(dict(list(files.items())[2:]), "friday"))
    export(url, write_class(files | {"ada.txt": program("namesake")}))
    assert counts(url)[:3] == [1, 5, 10]


@pytest.mark.parametrize("anonymous", [False, True])
@pytest.mark.parametrize("id_", ["hw1", "long " * 20])
def test_an_id_decides_the_class(url, source, write_class, id_, anonymous):
    export(url, source, anonymous=anonymous)
    export(url, source, id=id_, anonymous=anonymous)
    export(url, write_class(assignment("colour")), id=id_, anonymous=anonymous)
    assert counts(url)[:3] == [1, 4, 6]
    export(url, source, id="another", anonymous=anonymous)
    assert counts(url)[:3] == [2, 8, 12]


def test_a_ruling_is_the_pairs_verdict(url, source):
    opened(judged(source, reviewer="kim"), reviewer="prof").record([("ada", "ben")], "cleared", final=True)
    export(url, source)
    query = "SELECT verdict, reviewer FROM kato_pairs JOIN kato_rulings USING (class_id, exercise, a, b)"
    assert select(url, query) == [("cleared", "prof")]


@pytest.mark.parametrize(
    ("password", "encoding"), [("grüße", "utf-8"), ("a€b", "utf-8"), ("grüße", "latin-1")]
)
def test_a_password_outside_ascii_works_and_is_never_shown(server, source, monkeypatch, password, encoding):
    usual = make_url(server).password
    bare = server.replace(f":{usual}@", "@")
    with engine_for(server).connect() as connection:
        connection.execute(text(f"SET PASSWORD = '{password_hash(password.encode(encoding))}'"))
        try:
            monkeypatch.setenv(PASSWORD_VARIABLE, password)
            assert len(export(bare, source)) == 6
            monkeypatch.setenv(PASSWORD_VARIABLE, f"{password}!")
            with pytest.raises(KatoError, match="Access denied") as raised:
                export(bare, source)
        finally:
            connection.execute(text(f"SET PASSWORD = '{password_hash(usual.encode())}'"))
    assert str(raised.value).isascii()


def password_hash(password):
    return "*" + hashlib.sha1(hashlib.sha1(password).digest()).hexdigest().upper()


def test_a_driver_that_cannot_load_gives_its_cause(monkeypatch, tmp_path):
    (tmp_path / "psycopg.py").write_text("raise ImportError('no pq wrapper available.\\n- libpq not found')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(KatoError, match=r"cannot be loaded: no pq wrapper available\. - libpq not found"):
        check_database_url("postgresql+psycopg://kim@localhost/grades")


def test_the_extra_brings_what_mysql_needs_without_tls():
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text())["project"]
    assert project["optional-dependencies"]["sql"] == ["SQLAlchemy>=2.0.20", "PyMySQL[rsa]>=1.1"]


def test_a_new_sqlite_file_can_be_shared_with_the_group(source, tmp_path):
    export(f"sqlite:///{tmp_path}/out.db", source, share_with_group=True)
    assert (tmp_path / "out.db").stat().st_mode & 0o777 == 0o640
