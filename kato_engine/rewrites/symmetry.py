"""A rule that only makes a predicate symmetric is replaced by the mirror images of the predicate's others."""

from kato_engine.model.rules import Literal, Rule
from kato_engine.rewrites.aliases import alias_in
from kato_engine.rewrites.program import Clause, Program, definitions_of, joined
from kato_engine.rewrites.vocabulary import Vocabulary
from kato_engine.rewrites.walk import single_head, with_atom

_MOST_RULES = 3  # that are mirrored


def write_out_symmetries(program: Program, vocabulary: Vocabulary) -> Program:
    """Turns near(X,Y) :- near(Y,X). beside near(X,X+1) :- p(X). into near(X+1,X) :- p(X)."""
    swaps = {
        at: order for at, each in enumerate(program) if each.uses == each.defines and (order := _swap(each))
    }
    if not swaps:
        return program
    definitions, given = definitions_of(program), vocabulary.open | vocabulary.fixed | vocabulary.stepwise
    images: dict[int, Program] = {}
    for at, order in swaps.items():
        (signature,) = program[at].defines
        others = [index for index in definitions[signature] if index != at]
        heads = [single_head(program[index].rule) for index in others]
        plain = all(head and not head.strong and not head.atom.has_pool for head in heads)
        if (
            plain
            and signature not in given
            and 0 < len(others) <= _MOST_RULES
            and swaps.keys().isdisjoint(others)
        ):
            images[at] = [_mirrored(program[index], order, program[at]) for index in others]
    return [each for at, clause in enumerate(program) for each in images.get(at, [clause])]


def _swap(clause: Clause) -> list[int] | None:
    """For a rule such as p(X,Y) :- p(Y,X), where each argument of the head stands in the body."""
    if not (atoms := alias_in(clause.rule)) or atoms[0] is atoms[1]:
        return None
    own, others = (each.arguments for each in atoms)
    order = [*map(others.index, own)]
    return order if all(order[place] == at for at, place in enumerate(order)) else None


def _mirrored(clause: Clause, order: list[int], swap: Clause) -> Clause:
    (head,) = clause.rule.head
    assert isinstance(head, Literal)
    atom = head.atom.with_arguments(tuple([head.atom.arguments[place] for place in order]))
    return joined(clause, Rule((with_atom(head, atom),), clause.rule.body), swap)
