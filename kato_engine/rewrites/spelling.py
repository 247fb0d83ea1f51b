"""Spellings of one meaning that can be undone by looking at one rule. Each step keeps the answer sets."""

from collections.abc import Iterator
from itertools import islice, product

from kato_engine.canonical import outer_terms
from kato_engine.model.rules import (
    CHOICE,
    OMITTED,
    QUERY,
    WEAK,
    WEAK_DLV,
    Aggregate,
    Element,
    Kind,
    Literal,
    Part,
    Rule,
    Term,
)
from kato_engine.rewrites.comparisons import bounds_of, plain_literals, with_bounds, without_negation
from kato_engine.rewrites.planning import expand_abbreviation
from kato_engine.rewrites.walk import (
    element_terms,
    elements_of,
    is_constraint,
    names_in,
    names_of,
    number,
    parts_of,
    single_head,
    variable,
    with_atom,
    with_blanks_named,
    with_body,
    with_elements,
)

MOST_ALTERNATIVES = 100
_OPTIMISATIONS = ("#minimize", "#maximize", "#minimise", "#maximise")
_SUMS = ("#sum", *_OPTIMISATIONS)
_FALSE = Term(Kind.BUILTIN, "#false")


def respell(rule: Rule) -> list[Rule]:
    """Writes one rule in the plain spelling, as one rule or several."""
    if rule.keyword not in ("", WEAK, WEAK_DLV, QUERY):
        return [with_plain_parts(each) for each in expand_abbreviation(rule)]
    if _is_plain(rule):
        return [rule]
    return [
        unbounded_choice(with_plain_parts(_weak_defaults(_self_choice(_head_as_constraint(each)))))
        for weak in _optimisation_as_weak(rule)
        for each in _split_pools(weak)
    ]


def with_plain_tests(rule: Rule) -> Rule:
    """Respells only the comparisons and the guards of the body."""
    return with_body(rule, _plain_conjunction(rule.body, recursive=True))


def with_instances_apart(rule: Rule) -> Rule:
    """Adds an element's variables to its tuple, since gringo 3 sums over instances and not over tuples."""
    outer = set(names_in(outer_terms(rule)))

    def apart(part: Part) -> Part:
        if isinstance(part, Literal) or part.function not in _SUMS:
            return part
        elements = []
        for element in part.elements:
            names = dict.fromkeys(names_in(element_terms(element._replace(terms=()))))
            local = [variable(name) for name in names if name not in outer]
            elements.append(element._replace(terms=(*element.terms, *local)))
        return part._replace(elements=tuple(elements))

    return rule._replace(head=tuple(map(apart, rule.head)), body=tuple(map(apart, rule.body)))


def _is_plain(rule: Rule) -> bool:
    """Whether no step below would change the rule, which is so for most."""
    if rule.keyword or (rule.head and not single_head(rule)):
        return False
    for part in parts_of(rule):
        if not isinstance(part, Literal) or part.nots == 2 or part.atom.has_pool:
            return False
        if not part.atom.is_symbol and plain_literals(part) != (part,):
            return False
    return True


def _optimisation_as_weak(rule: Rule) -> list[Rule]:
    """#minimize{W@L,T : B} becomes :~ B. [W@L,T]"""
    head = rule.head[0] if rule.head else None
    if not isinstance(head, Aggregate) or head.function not in _OPTIMISATIONS:
        return [rule]
    if not head.elements or any(len(terms) < 2 or literal for terms, literal, _ in head.elements):
        return [rule]
    return [
        Rule((), condition, WEAK, (_negated(weight) if "max" in head.function else weight, *rest))
        for (weight, *rest), _, condition in head.elements
    ]


def _negated(term: Term) -> Term:
    if term.kind is Kind.OPERATION and term.name == "-" and len(term.arguments) == 1:
        return term.arguments[0]
    return Term(Kind.OPERATION, "-", (term,))


def _weak_defaults(rule: Rule) -> Rule:
    if rule.keyword not in (WEAK, WEAK_DLV):
        return rule
    weight, level = (*rule.terms, OMITTED, OMITTED)[:2]
    if level == OMITTED:
        level = number(1 if rule.keyword == WEAK_DLV else 0)
    if rule.keyword == WEAK_DLV:
        # DLV charges for each value of `_` too, so two of them must not look like one.
        taken = set(names_of(rule))
        body = (
            with_atom(part, with_blanks_named(part.atom, taken))
            if isinstance(part, Literal) and not part.nots
            else part
            for part in rule.body
        )
        rule = rule._replace(body=tuple(body))
    return rule._replace(terms=(number(1) if weight == OMITTED else weight, level, *rule.terms[2:]))


def _split_pools(rule: Rule) -> list[Rule]:
    """a :- p(1;2) becomes a :- p(1) and a :- p(2)."""
    head = rule.head if single_head(rule) else ()
    parts = head + rule.body
    if not any(isinstance(part, Literal) and part.atom.has_pool for part in parts):
        return [rule]
    options: list[list[Part]] = [
        [with_atom(part, atom) for atom in _alternatives(part.atom)] if isinstance(part, Literal) else [part]
        for part in parts
    ]
    choices = list(islice(product(*options), MOST_ALTERNATIVES + 1))
    if len(choices) > MOST_ALTERNATIVES:
        return [rule]
    return [rule._replace(head=each[: len(head)] or rule.head, body=each[len(head) :]) for each in choices]


def _alternatives(term: Term) -> list[Term]:
    def spread() -> Iterator[Term]:
        if term.kind is Kind.POOL:
            for alternative in term.arguments:
                yield from _alternatives(alternative)
            return
        for arguments in product(*map(_alternatives, term.arguments)):
            is_list = len(arguments) == 1 and arguments[0].kind is Kind.ARGUMENTS
            yield Term(term.kind, term.name, arguments[0].arguments if is_list else arguments)

    return list(islice(spread(), MOST_ALTERNATIVES + 1))


def _head_as_constraint(rule: Rule) -> Rule:
    """`#false :- b`, `not a :- b` and `X < Y :- b` only forbid something."""
    if rule.keyword or len(rule.head) != 1 or not isinstance(head := rule.head[0], Literal):
        return rule
    if head.atom == _FALSE and not head.nots:
        return Rule((), rule.body)
    if head.nots or head.atom.kind is Kind.COMPARISON:
        return Rule((), (*rule.body, head._replace(nots=0 if head.nots == 1 else 1)))
    return rule


def _self_choice(rule: Rule) -> Rule:
    """`a :- not not a` and `a; not a` become {a}."""
    if rule.keyword or not 1 <= len(rule.head) <= 2:
        return rule
    in_body = len(rule.head) == 1
    for doubt in rule.body if in_body else rule.head:
        if doubt.nots != (2 if in_body else 1) or not isinstance(doubt, Literal):
            continue
        for head in rule.head:
            same = isinstance(head, Literal) and head == doubt._replace(nots=0, span=head.span)
            if same and isinstance(head, Literal) and not head.atom.has_alternatives:
                choice = Aggregate(CHOICE, (Element((), head, ()),), span=head.span)
                return Rule((choice,), tuple(part for part in rule.body if part is not doubt))
    return rule


def with_plain_parts(rule: Rule) -> Rule:
    """Respells the comparisons and aggregates of a rule, wherever they stand."""
    head = [part if isinstance(part, Literal) else _head_count(_plain_aggregate(part)) for part in rule.head]
    body = _plain_conjunction(rule.body, recursive=not is_constraint(rule) and not rule.keyword)
    after = _plain_conjunction(rule.after, recursive=False) if rule.after else ()
    return Rule(tuple(head), body, rule.keyword, rule.terms, after, rule.section)


def _plain_conjunction(parts: tuple[Part, ...], recursive: bool) -> tuple[Part, ...]:
    plain: list[Part] = []
    for part in parts:
        if isinstance(part, Literal):
            plain += plain_literals(part)
        else:
            aggregate = _plain_aggregate(part)
            plain.append(aggregate if recursive else without_negation(aggregate))
    return tuple(plain)


def _plain_aggregate(aggregate: Aggregate) -> Aggregate:
    elements = tuple(
        Element(terms, literal, tuple([each for typed in condition for each in plain_literals(typed)]))
        for terms, literal, condition in aggregate.elements
    )
    return with_bounds(_sum_of_ones(with_elements(aggregate, elements)), bounds_of(aggregate))


def _sum_of_ones(aggregate: Aggregate) -> Aggregate:
    """#sum{1,X : p(X)} becomes #count{X : p(X)}."""
    if aggregate.function not in ("#sum", "#sum+"):
        return aggregate
    if not all(len(terms) > 1 and terms[0] == number(1) for terms, _, _ in aggregate.elements):
        return aggregate
    elements = tuple(element._replace(terms=element.terms[1:]) for element in aggregate.elements)
    return aggregate._replace(function="#count", elements=elements)


def _head_count(aggregate: Aggregate) -> Aggregate:
    """#count{X : p(X) : d(X)} in a head becomes {p(X) : d(X)}, where the tuple tells the atoms apart."""
    if aggregate.function != "#count" or len(aggregate.elements) != 1:
        return aggregate
    terms, literal, condition = aggregate.elements[0]
    if not literal or literal.atom.has_alternatives or not set(terms) <= set(literal.atom.arguments):
        return aggregate
    in_condition = set(names_in(each.atom for each in condition))
    if not set(literal.atom.variables) & in_condition <= {term.name for term in terms}:
        return aggregate
    return aggregate._replace(function=CHOICE, elements=(Element((), literal, condition),))


def unbounded_choice(rule: Rule) -> Rule:
    """{p(X) : d(X)} becomes {p(X)} :- d(X). A bound would count differently."""
    choice = rule.head[0] if len(rule.head) == 1 else None
    if not isinstance(choice, Aggregate) or choice.function != CHOICE or choice.right:
        return rule
    if len(choice.elements) != 1 or not (element := choice.elements[0]).condition:
        return rule
    if others := elements_of(rule)[1:]:
        local = set(names_in(element_terms(element))).difference(names_in(outer_terms(rule)))
        if any(local.intersection(names_in(element_terms(other))) for other in others):
            return rule
    bare = with_elements(choice, (Element(element.terms, element.literal, ()),))
    return Rule((bare,), element.condition + rule.body, *rule[2:])
