import csv

import pytest

from kato_engine.syntax import parse, parse_rule, render
from tests.engine.syntax.programs import without_spans


def read(path):
    return parse(path.read_bytes().decode(errors="replace"), str(path))


@pytest.fixture(scope="module")
def programs(shared):
    with (shared / "corpus" / "clingo-accepts.csv").open() as table:
        rows = list(csv.reader(table))[1:]
    return [(read(shared / "corpus" / "dialects" / name), accepted == "yes") for name, accepted in rows]


def test_what_clingo_accepts_parses_whole(programs):
    assert [parsed.problems for parsed, accepted in programs if accepted and parsed.problems] == []


def test_nearly_all_statements_parse(programs):
    parsed = sum(len(each.statements) + len(each.directives) for each, _ in programs)
    assert parsed / (parsed + sum(len(each.problems) for each, _ in programs)) >= 0.98


def test_real_rules_survive_rendering(programs):
    for rule in {without_spans(statement.rule) for parsed, _ in programs for statement in parsed.statements}:
        assert without_spans(parse_rule(render(rule))) == rule


def test_real_classes_parse_whole(shared):
    files = [path for path in (shared / "corpus" / "classes").rglob("*") if path.is_file()]
    assert files
    assert [problem for path in files for problem in read(path).problems] == []
