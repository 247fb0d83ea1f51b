"""What r undid is recorded with its kind, its names and its place in the typed text."""

import pytest

from kato_engine.model.rules import Predicate
from kato_engine.rewrites import Rewriting
from tests.engine.evidence.programs import class_of
from tests.engine.rewrites.test_rewrites import DISGUISES, TOUR


def between(text, renaming=(), source=TOUR, deep=True):
    """The disguises of the text against the source, of which the class has two."""
    class_ = class_of([{"": each} for each in (text, source, source)])
    names = {Predicate(old, arity): Predicate(new, arity) for old, new, arity in renaming}
    own, others = Rewriting(class_).disguises_between(0, 1, names, deep)
    assert others == []
    for each in own:
        assert text[each.span.start : each.span.end] == each.text
        assert text.count("\n", 0, each.span.start) + 1 == each.line
    return [(each.kind, each.text, *each.names) for each in own]


def test_an_alias_names_what_it_stands_for():
    assert between(DISGUISES["alias"]) == [("alias", "was(A,B) :- seen(A,B).", "was/2", "seen/2")]


def test_an_alias_is_named_although_the_other_has_a_rule_of_its_shape():
    source = TOUR + "seen(A,B) :- before(A,B)."
    found = between(source.replace("not seen", "not was") + "was(A,B) :- seen(A,B).", source=source)
    assert [each[::2] for each in found] == [("alias", "was/2")]


def test_a_helper_is_named_at_its_rule():
    assert between(DISGUISES["helper"]) == [("helper", "shut(D) :- seen(D,X), closed(D,X).", "shut/1")]


def test_each_dead_rule_is_named():
    assert [each[::2] for each in between(DISGUISES["dead rules"])] == [
        ("dead rule", name) for name in ("busy/1", "very/1", "spare/1")
    ]


def test_a_redundant_literal_has_its_own_place():
    text = TOUR.replace(
        "toll(Y,high)", "toll(Y,high),\n  X = X, not not day(D), 1 < 2 < 3, #count{T : home(T)} >= 0"
    )
    assert between(text) == [
        ("redundant literal", "X = X"),
        ("redundant literal", "not not day(D)", "day/1"),
        ("redundant literal", "1 < 2 < 3"),
        ("redundant literal", "#count{T : home(T)} >= 0", "home/1"),
    ]


@pytest.mark.parametrize(
    ("added", "kind"),
    [
        (":- home(X), X < X.", "idle rule"),
        ("seen(X,0) :- home(X), town(X,_).", "repeated rule"),
        ("#program spare. :- home(X).", "ungrounded rule"),
    ],
)
def test_a_rule_that_does_nothing_says_why(added, kind):
    assert [each[0] for each in between(TOUR + added)] == [kind]


def test_both_halves_of_a_split_rule_are_named():
    text = TOUR.replace("home(X).", "home(X), exempt(X). seen(X,0) :- home(X), not exempt(X).")
    assert [each[0] for each in between(text)] == ["split rule"] * 2


def test_permuted_arguments_and_renamed_constants_name_their_counterparts():
    found = between(DISGUISES["permuted arguments"], [("at", "seen", 2)], deep=False)
    assert found == [("permuted arguments", "at(D,Y) :- leg(_,Y,D).", "at/2", "seen/2")]
    assert [(kind, *names) for kind, _, *names in between(DISGUISES["renamed constants"])] == [
        ("renamed constant", "dear", "high"),
        ("renamed constant", "tiny", "small"),
    ]


def test_what_both_have_is_no_disguise():
    source = DISGUISES["helper"].replace("toll(Y,high)", "toll(Y,high), day(D)")
    assert between(source.replace("shut", "locked"), source=source) == []
    kinds = [each.kind for each in Rewriting(class_of([{"": source}] * 2)).disguises(0, deep=False)]
    assert kinds == ["redundant literal", "helper"]


def test_a_rule_knows_the_typed_statements_that_went_into_it():
    text = DISGUISES["helper of a helper"]
    check = next(each for each in Rewriting(class_of([text, TOUR])).tidied[0] if each.sources)
    typed = [text[each.span.start : each.span.end].split(" :-")[0] for each in (check.origin, *check.sources)]
    assert typed == ["bad", "shut(A)", ":- bad."]
