from kato_engine.base.wording import percent
from kato_tui.look.words import share


def test_only_a_whole_match_reads_as_one():
    assert [share(0.998), share(1.0), share(0.5), percent(0.998)] == [".99", "1.00", ".50", "99%"]
