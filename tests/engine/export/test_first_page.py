"""What a reader who knows no ASP finds on the first page of a case, and on those after it."""

import hashlib
import re
from datetime import date

import pytest

from kato_engine.export.html.members import _handed_in
from kato_engine.model.options import Options
from kato_engine.model.owners import Owner
from kato_engine.model.report import BEST
from kato_engine.run import Run
from kato_engine.version import __version__
from tests.engine.export.pages import IDA, OMAR, TOVE, WEN

PAIR = ("--pair", IDA, WEN)
HONEST = ("--pair", "s07", "s10")


def test_the_first_page_holds_what_a_board_needs(export, judge, source):
    (source / "kato.toml").write_text('title = "Logic 2026"\ncontact = "office@example.org"\n')
    judge(IDA, WEN, "confirmed")
    page = export("case.html", *PAIR, "--statement", "Neither could explain line 4.")
    report = Run(Options(source=source)).explain(IDA, WEN, BEST)
    for expected in (
        "Logic 2026",
        "Contact: office@example.org",
        f"{date.today():%B %Y}",
        "Neither could explain line 4.",
        "Verdict: confirmed.",
        "the grader tutor1 decided",
        "An example.",
        "a common source is possible",
        *report.reasons,
    ):
        assert expected in page.first
    own_words = page.first.replace(" ".join(report.reasons), "")
    assert not re.search(r"%|\d\.\d\d|τ", own_words)
    assert not re.search("confidence|plagiari|cheat", page.html, re.IGNORECASE)


def test_the_later_pages_hold_what_is_needed_to_check_it(export, judge, source):
    judge(IDA, WEN, "confirmed", "Met both on Monday")
    text = export("case.html", *PAIR).text
    for expected in (
        f"100% of {IDA} is found in {WEN}",
        "follows/2 → succ_pitch/2",
        "of the 378 pairs",
        "confirmed by tutor1",
        "Met both on Monday",
        "running(Y,K) :- running(X,I), succ_pitch(X,Y), uses(Y,J), K = J + I.",
        f"Kato {__version__}",
        hashlib.sha256((source / f"{WEN}.dl").read_bytes()).hexdigest(),
    ):
        assert expected in text


def test_the_example_is_the_match_that_weighs_most(export, source):
    (source / "kato.toml").unlink()
    report = Run(Options(source=source)).explain("s18", "s23", BEST)
    heaviest = max(report.matches, key=lambda match: match.weight)
    first = export("case.html", "--pair", "s18", "s23").first
    assert all(" ".join(rule.text.split()) in first for rule in (heaviest.a, heaviest.b))


@pytest.mark.parametrize(
    ("case", "verdicts", "said", "unsaid"),
    [
        (PAIR, [], ["Kato flagged", "No verdict yet"], "Verdict:"),
        (PAIR, ["cleared"], ["Verdict: cleared", "the verdict is what counts"], "followed up"),
        (PAIR, ["confirmed", "cleared"], ["Verdict: disputed", "t0 confirmed", "t1 cleared"], "decided"),
        (HONEST, [], ["Kato did not flag"], "Kato flagged"),
        (HONEST, ["confirmed"], ["Verdict: confirmed", "did not flag", "is what counts"], "no cause"),
        (("--pair", TOVE, "s02"), [], ["Kato did not flag", "team"], "Kato flagged"),
    ],
)
def test_the_flag_and_the_verdict_do_not_contradict_each_other(export, judge, case, verdicts, said, unsaid):
    for number, verdict in enumerate(verdicts):
        judge(*case[1:], verdict, "", f"t{number}")
    first = export("case.html", *case).first
    assert [words for words in said if words not in first] == []
    assert unsaid not in first
    if verdicts == ["cleared"] or (case != PAIR and not verdicts):
        assert "look less alike" not in first


def test_a_ruling_is_the_verdict(export, judge):
    judge(IDA, WEN, "confirmed", "", "anna")
    judge(IDA, WEN, "cleared", "", "ben")
    judge(IDA, WEN, "cleared", "", "chair", "--final")
    assert re.search(
        r"Verdict: cleared\. On .*, the grader chair gave the final", export("c.html", *PAIR).first
    )


def test_a_verdict_on_older_files_says_so(export, judge, source):
    judge(IDA, WEN, "confirmed")
    (source / f"{WEN}.dl").write_text((source / f"{WEN}.dl").read_text() + "late(1).\n")
    assert "A submission has changed since" in export("case.html", *PAIR).first


def test_a_group_is_not_argued_from_a_cleared_pair(export, judge):
    judge(IDA, WEN, "cleared")
    judge(OMAR, WEN, "confirmed")
    first = export("case.html", "--cluster", IDA).first
    assert "Verdicts: 1 pair confirmed, 1 pair cleared, 1 pair not judged." in first
    assert f"two of them, {OMAR} and {WEN}," in first


@pytest.mark.parametrize(
    ("owner", "shown"),
    [
        (Owner(handed_in="2026-03-01 10:00 CET", late=True), "1 March 2026, 10:00 CET, late"),
        (Owner(handed_in="Monday"), "Monday"),
        (Owner(), ""),
    ],
)
def test_a_hand_in_time_is_spelt_out(owner, shown):
    assert _handed_in(owner) == shown


def test_the_ring_is_explained_and_its_other_members_are_counted(export):
    pair, ring = export("pair.html", *PAIR), export("ring.html", "--cluster", IDA)
    assert "The two belong to a ring of 3 submissions" in pair.first
    assert OMAR not in pair.html
    assert "These 3 submissions form a ring" in ring.first


def test_a_rewritten_copy_shows_how_it_differs_and_the_helpers_that_its_rules_use(export):
    page = export("case.html", "--pair", "s18", "s23", "--full")
    assert "What makes the two look less alike than they are" in page.first
    assert "tap(Q).which uses line 22:neighbours(P,Q) :- adjoins(P,Q)." in page.text
    assert re.search(r"not offers\(Spot,Utility\)\.\s*s23\.dl, line 35\s*lacking\(S\) :-", page.text)


def test_hand_in_times_go_only_with_names(kato, sample_corpus, write_class, tmp_path):
    program = (sample_corpus / "s05.dl").read_text()
    days = {"ada": 1, "boris": 2, "cyril": 3}
    source = write_class(
        {f"hw_{who}_attempt_2026-03-0{day}-10-00-00_p.dl": program for who, day in days.items()}
    )

    def days_shown(*flags):
        kato("export", source, "--output", tmp_path / "c.html", "--pair", "ada", "boris", *flags)
        return re.findall(r"(\d) March 2026, 10:00", (tmp_path / "c.html").read_text())

    assert days_shown() == ["1", "2"]
    assert days_shown("--student", "boris") == ["2"]
    assert days_shown("--anonymous") == []
