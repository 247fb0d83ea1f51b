from kato_engine import intake
from kato_engine.model.options import Options
from kato_engine.rewrites import Rewriting
from kato_engine.rewrites.pieces import SAMPLE_FACTS

TABLE = "".join(f"edge({n},{n + 1}).\n" for n in range(150))


def test_a_shared_table_is_abridged_for_evidence_and_whole_for_the_matcher(write_class):
    files = {f"{name}/a.lp": "{ in(X) } :- edge(X,_)." for name in "ab"}
    options = Options(source=write_class(files | {f"{name}/graph.lp": TABLE for name in "ab"}))
    rewriting = Rewriting(intake.read_class(options, intake.gather(options)))
    for programs in (rewriting.respelled, rewriting.tidied, rewriting.rewritten):
        assert list(map(len, programs)) == [1 + SAMPLE_FACTS] * 2
    assert list(map(len, rewriting.restructured(deep=True))) == [151] * 2
    (rules, table), (_, same_table) = rewriting.statements_in_parts(deep=True)
    assert (len(rules), len(table)) == (1, 150)
    assert table is same_table


def test_every_predicate_of_a_large_file_of_nothing_but_facts_is_a_table(write_class):
    facts = "".join(f"p{n % 4}({2 * n}).\n" for n in range(320))
    options = Options(source=write_class({"a/i.lp": facts, "b/i.lp": f"{facts} :- p0(X), p1(X)."}))
    rewriting = Rewriting(intake.read_class(options, intake.gather(options)))
    assert list(map(len, rewriting.respelled)) == [4 * SAMPLE_FACTS, 321]
