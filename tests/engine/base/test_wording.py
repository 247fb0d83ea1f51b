from kato_engine.base.wording import counted, percent, rounded_down, two_decimals


def test_only_a_whole_match_reads_as_one():
    assert [two_decimals(score) for score in (0.7167, 0.999, 1)] == ["0.72", "0.99", "1.00"]
    assert [percent(score) for score in (0.29, 0.999, 1)] == ["29%", "99%", "100%"]


def test_evidence_under_the_cut_does_not_seem_to_reach_it():
    assert [rounded_down(evidence) for evidence in (0.199, 0.2, 0.29)] == [0.19, 0.2, 0.29]


def test_counts_agree_with_their_nouns():
    assert [counted(1, "rule"), counted(1200, "rule"), counted(2, "is", "are")] == [
        "1 rule",
        "1,200 rules",
        "2 are",
    ]
