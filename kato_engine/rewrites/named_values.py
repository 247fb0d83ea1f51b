"""A variable that only names a computed value is replaced by the computation."""

from collections import Counter
from collections.abc import Set

from kato_engine.canonical import outer_terms
from kato_engine.model.rules import Aggregate, Literal, Part, Rule, Term
from kato_engine.rewrites.arithmetic import has_one_value
from kato_engine.rewrites.equations import equations_in, solved_for, without_neutral_arithmetic
from kato_engine.rewrites.memo import per_term
from kato_engine.rewrites.program import Program
from kato_engine.rewrites.vocabulary import PLAIN_KEYWORDS
from kato_engine.rewrites.walk import element_as_rule, literals_in, names_in, rule_as_element, with_elements

_LONGEST_RULE = 200  # literals; the work grows with the square of their number
_LARGEST_VALUE = 40  # terms; values that build on one another could double with each


def write_out_values(program: Program) -> Program:
    """Turns p(Y), q(Y), Y = X+1 into p(X+1), q(X+1), in bodies and in conditions."""
    result = []
    for clause in program:
        rule = clause.rule
        literals = literals_in(rule.head + rule.body)
        for literal in literals if rule.keyword in PLAIN_KEYWORDS and len(literals) <= _LONGEST_RULE else ():
            if literal.atom.name == "=" and _naming(literal.atom):
                clause = clause.with_rule(_in_elements(_written_out(rule, frozenset())))
                break
        result.append(clause)
    return result


@per_term
def _naming(equation: Term) -> tuple[Term, Term] | None:
    """The variable and its value, for an equation such as Y = X+1."""
    for name, value in (equation.arguments, equation.arguments[::-1]) if len(equation.arguments) == 2 else ():
        if name.is_variable and value.has_operation and value.size <= _LARGEST_VALUE and has_one_value(value):
            return name, value
    return None


def _written_out(rule: Rule, outer: Set[str]) -> Rule:
    """A variable stays if it has two values or is defined in a circle, since only the order could choose."""
    namings = [(each, *found) for each in equations_in(rule) if (found := _naming(each.atom))]
    values = Counter(name.name for _, name, _ in namings)
    named = {name for name, count in values.items() if count == 1 and name not in outer}
    for equation, name, value in namings:
        is_next = name.name in named and named.isdisjoint(value.variables)
        if is_next and (simpler := solved_for(rule, equation, name, value, outer)):
            return _written_out(without_neutral_arithmetic(simpler), outer)
    return rule


def _in_elements(rule: Rule) -> Rule:
    if Aggregate not in map(type, rule.head + rule.body):
        return rule
    outer = set(names_in(outer_terms(rule)))
    head, body = (tuple([_in_part(part, outer) for part in parts]) for parts in (rule.head, rule.body))
    return Rule(head, body, *rule[2:])


def _in_part(part: Part, outer: Set[str]) -> Part:
    if isinstance(part, Literal):
        return part
    elements = [rule_as_element(_written_out(element_as_rule(each), outer)) for each in part.elements]
    return with_elements(part, tuple(elements))
