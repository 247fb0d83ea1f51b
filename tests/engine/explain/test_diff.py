import json

import pytest

OLD = """% pumps
flow(P,F) :- pump(P), on(P), speed(P,S), F = S * 2.
on(P) | off(P) :- pump(P).
:- flow(P,F), F > 90.
"""
RENAMED = """:- 90 < R, rate(A,R).
off(A) | on(A) :- pump(A).   % other words
rate(A,R) :- R = 2 * B,
    speed(A,B), on(A), pump(A).
"""


@pytest.fixture
def diff(kato, write_class):
    def run(old, new, *flags, output="json"):
        folder = write_class({"old.lp": old, "new.lp": new})
        result = kato("diff", folder / "old.lp", folder / "new.lp", "--format", output, *flags)
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout) if output == "json" else result.stdout

    return run


def texts(found):
    return {
        what: [tuple(change[side]["text"] for side in "ab" if change[side]) for change in found[what]]
        for what in ("added", "removed", "changed")
        if found[what]
    }


def test_order_layout_and_names_are_no_change(diff):
    found = diff(OLD, RENAMED)
    assert (texts(found), found["unchanged"]) == ({}, 3)
    assert found["renaming"] == {"flow/2": "rate/2"}
    assert found["variables"] == [["F", "R"], ["P", "A"], ["S", "B"]]


def test_a_changed_rule_shows_its_literals(diff):
    (change,) = diff(OLD, RENAMED.replace("90", "80"))["changed"]
    assert (change["a"]["line"], change["a"]["differing"]) == (4, ["F > 90"])
    assert (change["b"]["line"], change["b"]["differing"]) == (1, ["80 < R"])


def test_the_text_says_it_all(diff):
    assert diff(OLD, RENAMED.replace("90", "80") + "pump(1).", output="text").splitlines() == [
        "From old to new: 1 rule added, 1 rule changed; 2 rules the same.",
        "Predicates renamed: flow/2→rate/2",
        "Variables renamed in unchanged rules: F→R  P→A  S→B",
        "",
        "Changed rule  old.lp:4 → new.lp:1",
        "- :- flow(P,F), F > 90.",
        "+ :- 80 < R, rate(A,R).",
        "  only before: F > 90",
        "  only after: 80 < R",
        "  variables: P→A  F→R",
        "",
        "Added rule  new.lp:5",
        "+ pump(1).",
    ]


def test_an_added_rule_cannot_hide_behind_an_old_one(diff):
    extra = ":- flow(P,F), F > 90, off(P)."
    assert texts(diff(OLD, OLD + extra)) == {"added": [(extra,)]}
    assert texts(diff(OLD + extra, OLD)) == {"removed": [(extra,)]}


def test_two_rules_that_prefer_one_partner_each_get_their_own(diff):
    found = diff("p :- a(1), b(2), c(3). p :- a(1), b(2), d(4,4).", "p :- a(1), b(2), c(3), e. p :- a(1).")
    assert [pair[1] for pair in texts(found)["changed"]] == ["p :- a(1), b(2), c(3), e.", "p :- a(1)."]


def test_a_predicate_that_lost_its_name_is_not_taken_for_its_heir(diff):
    found = diff("p(1). p(2). p(3). q(4).", "q(1). q(2). q(3). q(4).")
    assert (found["unchanged"], texts(found)) == (3, {"added": [("q(4).",)], "removed": [("q(4).",)]})


def test_conditions_that_change_places_are_a_change(diff):
    old, new = "{a(1) : b(2); c(3) : d(4)}.", "{a(1) : d(4); c(3) : b(2)}."
    assert texts(diff(old, new)) == {"changed": [(old, new)]}
    assert texts(diff(old, "{c(3) : d(4); a(1) : b(2)}.")) == {}


def test_a_rule_that_moves_to_another_part_has_changed(diff):
    (change,) = diff("p(1).\n#program step(t).\nq(t).", "#program step(t).\np(1).\nq(t).")["changed"]
    assert (change["a"]["part"], change["b"]["part"]) == ("", "step(t)")


def test_directives_follow_the_renaming(diff):
    old = OLD + "#show flow/2. #show P : flow(P,f(1,2))."
    assert texts(diff(old, RENAMED + "#show rate / 2. #show P : rate(P,f(1,2)).")) == {}
    left_behind = diff(OLD + "#show flow/2.", RENAMED + "#show flow/2.")
    assert texts(left_behind) == {"added": [("#show flow/2.",)], "removed": [("#show flow/2.",)]}


def test_a_changed_constant_is_reported(diff):
    assert texts(diff("#const n=3. p(n).", "p(n). #const n = 4.")) == {
        "changed": [("#const n=3.", "#const n = 4.")]
    }


def test_unparsed_statements_are_compared_as_text(diff):
    found = diff("p(1).\nq(( .\nr(,).\n", "r( , ).\np(1).\n")
    assert [(change["kind"], change["a"]["line"]) for change in found["removed"]] == [("unparsed", 2)]
    assert not found["added"]


def test_from_nothing_everything_is_added(diff):
    assert len(diff("% to do\n", OLD)["added"]) == 3


def test_anonymous_hides_names_and_comments(diff):
    text = diff(OLD, OLD + 'x(1) :- % by Zora\n y.\n#include "zora.lp".', "--anonymous", output="text")
    assert "x(1) :- y." in text
    assert not any(word in text.lower() for word in ("zora", "old.lp", "new.lp"))


def test_escape_codes_stay_text(diff):
    assert "\x1b" not in diff("p(1).", 'p(1). q("\x1b[2J",1).', output="text")


def test_names_that_both_versions_use_are_not_swapped_for_a_partial_match(diff):
    found = diff("h :- a(1), a(2), b(3).", "h :- b(1), b(2), a(4).")
    assert found["renaming"] == {}
    assert diff("h :- a(1), a(2), b(3).", "h :- b(1), b(2), a(3).")["renaming"] == {
        "a/1": "b/1",
        "b/1": "a/1",
    }
