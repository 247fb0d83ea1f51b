"""Runs clingo on small programs, to compare their meaning before and after rewriting."""

import re

import clingo

from tests.engine.evidence.programs import rewritten_texts

MOST_ANSWER_SETS = 5000


def answer_sets(text):
    """The shown atoms and the costs of each answer set."""
    control = clingo.Control(
        [str(MOST_ANSWER_SETS), "--opt-mode=enum", "--warn=none"], logger=lambda *_: None
    )
    control.add("base", [], text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        found = [(sorted(map(str, each.symbols(shown=True))), [*filter(None, each.cost)]) for each in models]
    assert len(found) < MOST_ANSWER_SETS
    return sorted(found)


def assert_meaning_is_kept(text, *classmates, instance=""):
    """`instance` is input that no submission has."""
    rules = rewritten_texts(text, *classmates)[0]
    directives = re.findall(r"#(?:show|const) [^.]*\.", text)
    after = "\n".join([*rules, *directives])
    assert answer_sets(f"{instance} {after}") == answer_sets(f"{instance} {text}"), f"{text}\n---\n{after}"
