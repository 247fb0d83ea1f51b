"""The short cuts must give exactly what the grammar alone gives, spans included."""

import random
import re
from pathlib import Path

import pytest

from kato_engine.syntax import parse, parse_rule
from kato_engine.syntax.asp import grammar, shortcuts, skeleton
from kato_engine.syntax.asp.dialect import CORE, GRINGO3, K
from kato_engine.syntax.problems import Refused
from tests.engine.syntax.programs import ALL

WORDS = [
    "x",
    "Y",
    "7",
    "007",
    "0x1F",
    "_",
    '"a,b"',
    '"\\"',
    '":-"',
    "v",
    "not",
    "non",
    "é'",
    "_Z",
    "f(1)",
    "slot1",
]
MARKS = [*"(){}[],;:|-.@&#", " ", "\n  ", ":-", "()", " v "]
READERS = [
    (CORE, "statement"),
    (GRINGO3, "statement"),
    (K, "k_statement"),
    (K, "k_declaration"),
    (K, "k_goal"),
]


def by_grammar(files, entry, text):
    result = grammar.run(files, entry, text)
    return None if isinstance(result, grammar.Failure) else result


def variant(text, chance):
    tokens = re.findall(r"\w+|\W", text)
    for _ in range(chance.randrange(4)):
        at = chance.randrange(len(tokens))
        if tokens[at][:1].isalnum():
            tokens[at] = chance.choice(WORDS)
        else:
            tokens[at] = chance.choice([tokens[at], " " + tokens[at], ""]) + chance.choice(["", " ", *MARKS])
    return "".join(tokens).strip()


@pytest.mark.parametrize(("dialect", "text"), ALL)
def test_pieces_and_skeletons(dialect, text):
    chance = random.Random(text)
    readers = READERS[2:] if dialect == "k" else READERS[:2]
    for _ in range(30):
        changed = variant(text.partition(": ")[2] if dialect == "k" else text, chance)
        for files, entry in readers:
            assert shortcuts.read(files, entry, changed) == by_grammar(files, entry, changed), changed


def test_atoms_cut_into_arguments():
    chance = random.Random(1)
    odd = ["", " ", "X+1", "-1", "1..n", "(X,Y)", "(X)", "X mod 2"]
    odd += ["1.5", "a b", "a;b", "__", "1a", "F(X)", "f()"]
    shapes = ["? {?:?} ?.", ":- ? < ?, #sum{?:?}.", "?? :- ?(?), -?.", "? v ? :- @?, (?)."]

    def term(depth):
        if depth == 0 or chance.random() < 0.4:
            return chance.choice([*WORDS, *odd] if chance.random() < 0.3 else ["x", "Y", " 7", "_ "])
        arguments = ",".join(term(depth - 1) for _ in range(chance.randint(1, 3)))
        name = chance.choice(["f", "f", "g1", "f ", "sum", "not"])
        return f"{name}({arguments}){chance.choice(['', '', '', '*2'])}"

    for _ in range(1000):
        text = f"{term(2)} :- {chance.choice(['', 'not ', 'not  ', 'not not '])}{term(5)}.".strip()
        if chance.random() < 0.5:
            shape = chance.choice(shapes)
            text = re.sub(r"\?", lambda _: term(2), shape).strip()
        for files, entry in READERS[:2]:
            assert shortcuts.read(files, entry, text) == by_grammar(files, entry, text), text


@pytest.mark.parametrize("signs", range(93, 101))
def test_a_call_counts_towards_the_depth(signs):
    def outcome(read):
        try:
            return read(CORE, "statement", f"a :- {'-' * signs}f(g(h(1+2))) < 3.")
        except Refused:
            return Refused

    assert outcome(shortcuts.read) == outcome(by_grammar)


def test_flat_facts():
    chance = random.Random(1)
    for _ in range(500):
        arguments = [chance.choice(["", " "]) + chance.choice([*WORDS, '"s t"']) for _ in range(2)]
        text = f"{chance.choice(['p', 'not', 'v', 'sum'])}({','.join(arguments)})."
        expected = by_grammar(CORE, "statement", text)
        rules = [statement.rule for statement in parse(f" {text}", dialect="clingo").statements]
        assert rules == ([expected] if expected else []), text


def test_every_word_that_a_grammar_names_stays_in_the_skeleton():
    for file in Path(grammar.__file__).parent.glob("*.peg"):
        for pattern in re.findall(r'~r"([^"]*)"', file.read_text()):
            words = re.findall(r"(?<![\\\w\[-])[a-z][A-Za-z]{2,}(?![\w\[])", pattern)
            assert set(words) - {"times"} <= skeleton.KEYWORDS  # only ever #times


def test_equal_terms_are_one_object():
    first = parse_rule("a(f(X,1)) :- b.").head[0].atom.arguments[0]
    assert parse_rule(":- c(2, f(X, 1)).").body[0].atom.arguments[1] is first
