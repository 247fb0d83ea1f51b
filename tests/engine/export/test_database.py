import os
import socket
import sys
import traceback

import pytest
from sqlalchemy import MetaData, create_engine, make_url, text
from sqlalchemy.pool import NullPool

from kato_engine.errors import KatoError
from kato_engine.export.database import PASSWORD_VARIABLE, check_database_url, write_database
from kato_engine.export.rows import PairRows
from tests.engine.store.classes import assignment, judged, program, run_on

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
