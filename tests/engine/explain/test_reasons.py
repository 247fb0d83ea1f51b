"""The reasons, weights and disguises of a pair in its class. The programs are synthetic."""

import json
import shutil
from dataclasses import replace

import pytest

import kato_engine
from kato_engine.explain import disguises
from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.grounds import Standing
from kato_engine.model.options import Options
from kato_engine.model.report import BEST
from kato_engine.run import Run
from tests.engine.evidence.programs import disguised, honest, solution
from tests.engine.evidence.test_disguises import term_of_work
from tests.engine.evidence.test_subprograms import PART, class_with, renamed

ORIGINAL = """% the ferry sleeps at the eastern pier
{ sails(B,T,P) : pier(P) } 1 :- boat(B), tide(T).
:- sails(B,T,P), sails(C,T,P), B < C, narrow(P).
:- sails(B,T,P), sails(B,U,Q), U = (T*37+11)/5, not route(P,Q).
:- boat(B), crew(B,N), #count{ T : sails(B,T,P) } > N.
:- sails(B,T,P), storm(T,W), hull(B,H), W > H+13, not shelter(P).
#show sails/3.
"""
DISGUISED = """:- seen(X,Y,Z), storm(Y,V), hull(X,K), V > K+13, not shelter(Z), Y = Y.
:- boat(X), crew(X,M), #count{ Y : seen(X,Y,Z) } > M.
spare(X) :- boat(X), crew(X,2).
seen(X,Y,Z) :- sails(X,Y,Z).
:- seen(X,Y,Z), seen(X,W,R), W = (Y*37+11)/5, not route(Z,R), 1 < 2.
:- seen(X,Y,Z), seen(D,Y,Z), X < D, narrow(Z).
{ sails(X,Y,Z) : pier(Z) } 1 :- boat(X), tide(Y).
#show sails/3.
"""


@pytest.fixture
def hw(sample_corpus, tmp_path):
    folder = shutil.copytree(sample_corpus, tmp_path / "hw")
    (folder / "ada.lp").write_text(ORIGINAL)
    (folder / "bo.lp").write_text(DISGUISED)
    return folder


def report_on(source, a="ada", b="bo", technique=BEST, **settings):
    return Run(Options(source=source, techniques=("t4",), tests=(), **settings)).explain(a, b, technique)


def test_a_disguised_copy_opens_at_the_level_that_undoes_it_and_names_each_disguise(hw):
    report = report_on(hw)
    assert (report.flagged, report.technique, report.shuffled) == (True, "t5", True)
    assert {(each.kind, each.submission, each.line, each.text) for each in report.disguises} == {
        ("redundant literal", "bo", 1, "Y = Y changes nothing"),
        ("dead rule", "bo", 3, "this rule feeds nothing"),
        ("alias", "bo", 4, "seen/3 only stands for sails/3"),
        ("redundant literal", "bo", 5, "1 < 2 changes nothing"),
    }
    assert [each.text for each in report.differences if each.submission] == [
        "seen/3 only stands for sails/3",
        "2 literals change nothing",
        "1 rule feeds nothing",
    ]


def test_what_both_have_is_no_disguise(hw):
    (hw / "ada.lp").write_text(ORIGINAL.replace("not shelter(P)", "not shelter(P), T+0 = T"))
    assert [each.line for each in report_on(hw).disguises if each.kind == "redundant literal"] == [5]


def test_every_kind_of_disguise_has_words():
    assert set(disguises._WORDS) == set(DisguiseKind)


def test_the_reasons_lead_to_their_lines_and_are_the_same_at_every_level(hw):
    run = Run(Options(source=hw))
    reports = [run.explain("ada", "bo", level) for level in (BEST, "t1", "t3", "pv")]
    assert len({report.placed_reasons for report in reports}) == 1
    lead, *others = reports[0].placed_reasons
    assert lead.text.startswith("Of what is unusual in one program") and len(others) <= 2
    (rules,) = (reason for reason in others if "rules that no other" in reason.text)
    partners = {(a.line, b.line) for a, b in zip(rules.a, rules.b, strict=True)}
    assert partners >= {(4, 5), (5, 2), (6, 1)} and partners <= {(2, 7), (3, 6), (4, 5), (5, 2), (6, 1)}


def test_a_rule_that_a_third_student_has_in_disguise_is_not_called_theirs_alone(hw):
    (hw / "bo.lp").write_text(ORIGINAL)
    (hw / "cy.lp").write_text(":- goes(A,B,C), gale(B,D), keel(A,E), not D <= E+13, not haven(C).")
    report = report_on(hw, technique="t1")
    (storm,) = (match for match in report.matches if match.a.line == 6)
    assert storm.holders == ("ada", "bo", "cy")
    assert all(
        place.line != 6 for r in report.placed_reasons if "rules that no other" in r.text for place in r.a
    )


def test_a_ring_does_not_make_its_own_rules_common_and_is_named(hw):
    members = [f"ring{number:02}" for number in range(12)]
    for id_ in members:
        (hw / f"{id_}.lp").write_text(ORIGINAL.partition("\n")[2].replace("B", f"B{id_}"))
    report = report_on(hw)
    assert report.ring == tuple(members)
    assert not next(match for match in report.matches if match.a.line == 4).common
    assert "nobody outside their ring" in report.reasons[0]


def test_one_who_is_flagged_with_only_one_of_an_unflagged_pair_is_not_named_as_their_ring(hw):
    (hw / "bo.lp").write_text(ORIGINAL)
    report = report_on(hw, b="s01")
    assert report.ring == () and "ring" not in " ".join(report.reasons)


def test_those_who_are_only_grouped_with_a_flagged_pair_are_counted_and_not_named(hw, monkeypatch):
    (hw / "cy.lp").write_text(ORIGINAL)
    run = Run(Options(source=hw, techniques=("t4",), tests=()))
    assert run.explain("ada", "bo", BEST).ring == ("cy",)
    evidence, cy = run.analysis.evidence, run.index_of("cy")
    reach_the_cut = evidence.reach_the_cut

    def without_cy(rows):
        reached = reach_the_cut(rows)
        reached[:, cy] = reached[rows == cy] = False
        return reached

    monkeypatch.setattr(evidence, "reach_the_cut", without_cy)
    report = run.explain("ada", "bo", BEST)
    assert report.ring == ()
    assert "no other submission, apart from 1 similar program, has" in report.reasons[0]
    assert not [reason for reason in report.reasons[1:] if "no other" in reason or "ring" in reason]


def test_a_pair_that_one_file_flags_is_explained_by_that_file(write_class):
    work = term_of_work([solution(50), disguised(solution(50)), *honest(12)])
    source = write_class({f"s{at}/{path}": text for at, own in enumerate(work) for path, text in own.items()})
    report = report_on(source, "s0", "s1")
    first = report.placed_reasons[0]
    assert report.flagged and first.text.startswith("One whole file has the same rules in both")
    assert {place.path for place in (*first.a, *first.b)} == {"answer.lp"}
    assert "Of what is unusual" not in " ".join(report.reasons)
    assert "side file" not in " ".join(report.reasons)


def test_a_pair_that_a_borrowed_part_flags_is_explained_by_that_part(write_class):
    texts = class_with(renamed(PART))
    report = report_on(write_class({f"s{at}.lp": text for at, text in enumerate(texts)}), "s0", "s1")
    first = report.placed_reasons[0]
    assert report.flagged and first.text.startswith("4 unusual rules are alike, and work together")
    assert [texts[0][slice(*place.span)] for place in first.a] == PART
    assert "Of what is unusual" not in " ".join(report.reasons)


def test_a_flag_that_rests_on_usual_parts_comes_with_a_warning(shared, hw):
    warning = "Little of this is unusual, so two honest students may have written it alike."
    assert warning in report_on(shared / "labelled/sudokupy", "s027", "s035").reasons
    assert warning not in report_on(shared / "labelled/sudokupy", "s038", "s042").reasons
    assert warning not in report_on(hw).reasons


@pytest.mark.parametrize(("others", "is_warned"), [(0, True), (1, True), (2, False)])
def test_a_flag_in_a_class_with_too_few_to_compare_comes_with_a_warning(write_class, others, is_warned):
    texts = [solution(50), disguised(solution(50)), *honest(others)]
    report = report_on(write_class({f"s{at}.lp": text for at, text in enumerate(texts)}), "s0", "s1")
    assert report.flagged and any(each.startswith("So small a class") for each in report.reasons) == is_warned


def test_a_flagged_pair_does_not_open_with_what_speaks_against_the_flag(hw, monkeypatch):
    run = Run(Options(source=hw, techniques=("t4",), tests=()))
    grounds, level = run.analysis.evidence.grounds, Standing(5, 0.9, 0.9)
    monkeypatch.setattr(
        run.analysis.evidence,
        "grounds",
        lambda a, b: replace(grounds(a, b), standing_a=level, standing_b=level),
    )
    first, second, *_ = run.explain("ada", "bo", BEST).reasons
    assert first.startswith("They share") and second.endswith("but a third submission has 90%.")


def test_a_team_mate_who_has_the_rules_too_is_not_passed_over(hw):
    (hw / "cy.lp").write_text(ORIGINAL)
    reasons = report_on(hw, teams=(("ada", "cy"),)).reasons
    assert "nobody but their team mates" in reasons[0] and "no other submission" not in " ".join(reasons)


def test_a_pair_that_is_not_flagged_says_why_first(hw):
    assert (
        report_on(hw, teams=(("ada", "bo"),)).reasons[0] == "The two are team mates, who may work together."
    )
    assert not report_on(hw, b="s01").flagged
    assert (
        report_on(hw, b="s01").reasons[0] == "The two do not stand out from the class enough to be flagged."
    )


def test_weights_sum_to_one_for_any_pair_at_any_level(sample_corpus):
    run = Run(Options(source=sample_corpus, techniques=("t1",), tests=()))
    ids, ranking = [submission.id for submission in run.summary.submissions], run.ranking
    for row in (*range(10), 50, 200, 400):
        for level in (BEST, "t2"):
            report = run.explain(ids[ranking.b[row]], ids[ranking.a[row]], level)
            weights = [each.weight for each in (*report.matches, *report.shared_comments)]
            assert sum(weights) == pytest.approx(1) and min(weights) >= 0
            assert 1 <= len(report.reasons) <= 3


def test_the_command_and_the_api_give_the_same(kato, hw):
    printed = json.loads(kato("explain", hw, "bo", "ada", "--format", "json").stdout)
    result = kato_engine.load_class(hw).explain("bo", "ada")
    assert (printed["a"], printed["technique"], printed["flagged"]) == ("bo", "t5", True)
    assert tuple(printed["reasons"]) == result.reasons
    assert [(m["weight"], tuple(m["holders"])) for m in printed["matches"]] == [
        (match.weight, match.holders) for match in result.matches
    ]
    alias = {"kind": "alias", "submission": "bo", "path": "bo.lp", "line": 4}
    assert alias | {"text": "seen/3 only stands for sails/3"} in printed["disguises"]
    text = kato("explain", hw, "bo", "ada").stdout
    assert all(reason in text for reason in result.reasons) and "In A, seen/3 only stands" in text


def test_an_anonymous_explanation_holds_no_id_and_no_comment(kato, hw):
    (hw / "bo.lp").write_text(ORIGINAL)
    for output_format in ("text", "json"):
        printed = kato("explain", hw, "ada", "bo", "--anonymous", "--format", output_format).stdout
        assert "anon-" in printed and "ada" not in printed and "eastern" not in printed


def test_a_folder_named_explain_still_opens(kato, write_class, monkeypatch, hw):
    monkeypatch.chdir(write_class({"a.lp": "p."}, name="explain").parent)
    assert "kato scan explain" in kato("explain", "--ascii").stderr
    assert kato("explain", hw, "ada", "bo").exit_code == 0
    assert "Say why a pair" in kato("explain", "--help").stdout
