import copy
import pickle

import pytest

from kato_engine.model.rules import Kind, Term
from kato_engine.syntax import parse

ATOM = Term(Kind.SYMBOL, "p", (Term(Kind.NUMBER, "1"), Term(Kind.SYMBOL, "a", arguments=())))


@pytest.mark.parametrize(
    "again",
    [
        lambda term: pickle.loads(pickle.dumps(term)),
        copy.deepcopy,
        lambda term: term.with_arguments(()).with_arguments(term.arguments),
    ],
)
def test_equal_terms_are_one_object_however_they_are_made(again):
    assert again(ATOM) is ATOM
    assert again(ATOM).kind is Kind.SYMBOL


@pytest.mark.parametrize("dialect", ["clingo", "dlv", "prolog"])
@pytest.mark.parametrize("text", ["p(1,a).", "p( 1, a ) :- q.", "p(1,a) :- % why\n q.", "p(1,a).\n" * 50])
def test_the_parsers_give_that_object(dialect, text):
    assert parse(text, "a.lp", dialect).statements[-1].rule.head[0].atom is ATOM
