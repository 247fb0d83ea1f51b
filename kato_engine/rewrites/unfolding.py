"""Helpers are replaced by what they stand for, down to the given, guessed and recursive predicates."""

from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, groupby, islice, product
from math import prod

from kato_engine.canonical import outer_terms
from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.rules import (
    CONDITIONAL,
    Aggregate,
    Element,
    Kind,
    Literal,
    Part,
    Rule,
    Term,
)
from kato_engine.rewrites.arithmetic import built_alike, has_one_value, is_compound, is_single_valued
from kato_engine.rewrites.denials import refutations
from kato_engine.rewrites.equations import with_values
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.program import (
    Clause,
    Program,
    Signature,
    definitions_of,
    joined,
    signature_of,
    users_of,
)
from kato_engine.rewrites.vocabulary import PLAIN_KEYWORDS, Vocabulary
from kato_engine.rewrites.walk import (
    comparison,
    counts_instances,
    depth_of,
    fresh_variable,
    is_constraint,
    literals_in,
    names_in,
    names_of,
    outline_of,
    parts_of,
    placed_at,
    single_head,
    substitute,
    terms_of,
    variable,
    with_blanks_named,
    with_elements,
)

# Without limits, a chain of helpers would collapse into rules that no search can match.
LARGEST_HELPER = 100  # terms in one of its rules
LONGEST_RESULT = 24  # literals in a rule, unless the helper has one rule and one use
MOST_COPIES = 6  # rules or elements that one may become
_DEEPEST_HELPER = 12  # terms within terms
_LONGEST_USER = 300  # literals

Slots = dict[int, Program]  # for the index of a rule, the rules that it has become


def unfold_helpers(program: Program, vocabulary: Vocabulary, notes: Notes, every: bool) -> Program:
    """Puts the rules of a helper in the place of its uses, if that can be done for all of them.

    Without `every`, only for a helper that one rule with a body defines and one positive literal uses.
    """
    definitions, users = definitions_of(program), users_of(program)
    helpers = {
        signature
        for signature in (definitions.keys() & users.keys()) - vocabulary.fixed - vocabulary.open
        if every or _is_used_once(program, signature, definitions[signature], users[signature])
        if len(definitions[signature]) <= MOST_COPIES
        or _is_only_forbidden([program[at] for at in users[signature]])
        if _only_derived(program, definitions[signature])
    }
    if not helpers:
        return program
    slots: Slots = {index: [clause] for index, clause in enumerate(program)}
    for alike in innermost_first(program, helpers, definitions, users):
        changes: Slots = {}
        unfolded = []
        for helper in alike:
            places = definitions[helper], users[helper]
            if step := _without_helper(ChainMap(changes, slots) if changes else slots, helper, *places):
                changes |= step
                unfolded.append(helper)
            elif unfolded and _without_helper(slots, helper, *places):
                # The limits leave room for only some of them, and nothing but its name could choose one.
                changes, unfolded = {}, []
                break
        slots |= changes
        for helper in unfolded:
            if helper not in vocabulary.outputs:
                notes.rules(DisguiseKind.HELPER, [program[index] for index in definitions[helper]], helper)
                slots |= {index: [] for index in definitions[helper]}
    return [clause for slot in slots.values() for clause in slot]


def _without_helper(
    slots: Mapping[int, Program], helper: Signature, definitions: Sequence[int], users: Sequence[int]
) -> Slots | None:
    """New contents for the slots that use the helper; None if one of its uses has to stay."""
    own = [clause for index in definitions for clause in slots[index]]
    rules = [clause.rule for clause in own]
    if not rules or any(map(_is_large, rules)):
        return None
    using = [clause for index in users for clause in slots[index]]
    if using and helper in using[0].uses and len(users) == 1 and _is_only_forbidden(using):
        constraints = _as_constraints(using[0], own)
        return None if constraints is None else {users[0]: constraints}
    once = len(rules) == 1 == sum(clause.uses.count(helper) for clause in using)
    unfolded: Slots = {index: [] for index in users}
    for index, clauses in unfolded.items():
        for clause in slots[index]:
            if helper not in clause.uses:
                clauses.append(clause)
            elif (results := _unfolded(clause.rule, helper, rules, once)) is None:
                return None
            else:
                clauses += [joined(clause, rule, *own) for rule in results]
        if len(clauses) > MOST_COPIES:
            return None
    return unfolded


def _as_constraints(user: Clause, own: Program) -> Program | None:
    """Turns each rule for `bad` into a constraint, in its own place. The program does not grow by that."""
    (use,), taken = literals_in(user.rule.body), set(names_of(user.rule))
    if use.strong or use.atom.has_pool:
        return None
    bodies = [(each, _body_for(use, each.rule, set(taken))) for each in own]
    return [joined(each, Rule((), body), user) for each, body in bodies if body is not None]


def _is_only_forbidden(users: Sequence[Clause]) -> bool:
    """Whether the only use of a helper is a constraint of that one literal, as in `:- bad(_)`."""
    rule = users[0].rule
    if len(users) > 1 or not is_constraint(rule) or len(rule.body) != 1:
        return False
    return isinstance(rule.body[0], Literal) and not rule.body[0].nots


def _is_used_once(
    program: Program, helper: Signature, definitions: Sequence[int], users: Sequence[int]
) -> bool:
    if len(definitions) > 1 or len(users) > 1 or not program[definitions[0]].rule.body:
        return False
    uses = [each for each in literals_in(parts_of(program[users[0]].rule)) if signature_of(each) == helper]
    return len(uses) == 1 and not uses[0].nots


def _is_large(rule: Rule) -> bool:
    terms = terms_of(rule)
    return sum(each.size for each in terms) > LARGEST_HELPER or max(map(depth_of, terms)) > _DEEPEST_HELPER


def _only_derived(program: Program, indices: Sequence[int]) -> bool:
    """Whether these rules derive their predicate with no choice about it, and are not a table of facts."""
    rules = [program[index].rule for index in indices]
    if any(not (head := single_head(rule)) or head.strong or head.atom.has_pool for rule in rules):
        return False
    return len(rules) == 1 or any(rule.body for rule in rules)


def innermost_first(
    program: Program,
    helpers: set[Signature],
    definitions: dict[Signature, list[int]],
    users: dict[Signature, list[int]],
) -> Iterator[list[Signature]]:
    """The helpers that are in no circle of helpers, in groups of look-alikes, each after those it uses.

    The order depends on neither names nor places, since with the limits it could decide the result.
    """
    inner = {
        each: {used for at in definitions[each] for used in program[at].uses} & helpers for each in helpers
    }
    outer: dict[Signature, list[Signature]] = {each: [] for each in helpers}
    for each, used in inner.items():
        for other in used:
            outer[other].append(each)

    def rank(helper: Signature) -> tuple[int, int, int, list[str]]:
        rules = [program[index].rule for index in definitions[helper]]
        outlines = sorted(outline_of(term) for rule in rules for term in terms_of(rule))
        return len(rules), len(outlines), len(users[helper]), outlines

    waiting = set(helpers)
    ready = [each for each in helpers if not inner[each]]
    while waiting:
        if not ready:
            circular = {each for each in waiting if _reaches_itself(each, inner)}
        else:
            circular = set()
            ranked = sorted((rank(each), definitions[each][0], each) for each in ready)
            yield from ([each[2] for each in alike] for _, alike in groupby(ranked, lambda each: each[0]))
        done, ready = circular.union(ready), []
        waiting -= done
        for helper in done:
            for each in outer[helper]:
                inner[each].discard(helper)
                if not inner[each] and each in waiting:
                    ready.append(each)


def _reaches_itself(start: Signature, inner: dict[Signature, set[Signature]]) -> bool:
    seen: set[Signature] = set()
    waiting = [start]
    while waiting and start not in seen:
        fresh = inner[waiting.pop()] - seen
        seen |= fresh
        waiting += fresh
    return start in seen


def _unfolded(rule: Rule, helper: Signature, definitions: Sequence[Rule], once: bool) -> list[Rule] | None:
    """The rules that say the same as this one without the helper; None if there are none, or too many."""
    if rule.keyword not in PLAIN_KEYWORDS or len(rule.body) > _LONGEST_USER:
        return None
    unfolding = _Unfolding(rule, helper, definitions)
    head = [part if isinstance(part, Literal) else unfolding.in_elements(part) for part in rule.head]
    bodies = unfolding.conjunctions(rule.body, counts_instances(rule))
    if bodies is None or None in head:
        return None
    rules = [Rule(tuple(filter(None, head)), body, *rule[2:]) for body in bodies]
    longest = 0 if once else max([len(literals_in(parts_of(each))) for each in rules], default=0)
    return rules if longest <= LONGEST_RESULT or longest <= len(literals_in(parts_of(rule))) else None


class _Unfolding:
    """Puts a helper's definitions into the parts of one rule."""

    def __init__(self, rule: Rule, helper: Signature, definitions: Sequence[Rule]) -> None:
        self._body, self._helper, self._definitions = rule.body, helper, definitions
        self._taken = set(names_of(rule))

    def conjunctions(self, parts: Sequence[Part], counted: bool) -> list[tuple[Part, ...]] | None:
        options: list[list[tuple[Part, ...]]] = []
        for part in parts:
            if isinstance(part, Aggregate):
                if (aggregate := self.in_elements(part)) is None:
                    return None
                options.append([(aggregate,)])
            elif part.atom.name != self._helper[0] or signature_of(part) != self._helper:
                options.append([(part,)])
            else:
                bodies = _bodies_for(part, self._definitions, self._taken, counted, parts is self._body)
                if bodies is None:
                    return None
                options.append(bodies)
        if prod(map(len, options)) > MOST_COPIES:
            return None
        return [tuple(chain.from_iterable(choice)) for choice in product(*options)]

    def in_elements(self, aggregate: Aggregate) -> Aggregate | None:
        elements = []
        for terms, literal, condition in aggregate.elements:
            bodies = self.conjunctions(condition, counted=False)
            if bodies is None or (literal and signature_of(literal) == self._helper):
                return None
            if any(isinstance(part, Aggregate) for body in bodies for part in body):
                return None
            elements += [Element(terms, literal, tuple(literals_in(body))) for body in bodies]
        if aggregate.function == CONDITIONAL and len(elements) != 1:
            return None
        return with_elements(aggregate, tuple(elements))


def _bodies_for(
    use: Literal, definitions: Sequence[Rule], taken: set[str], counted: bool, may_count: bool
) -> list[tuple[Part, ...]] | None:
    """Conjunctions of which one holds just where the literal does. `may_count` allows a count for `not`."""
    if use.strong or use.atom.has_pool or use.nots == 2:
        return None
    if counted and not use.nots and not (len(definitions) == 1 and _one_instance_each(use, definitions[0])):
        return None
    own = set(taken)
    found = [body for rule in definitions if (body := _body_for(use, rule, taken)) is not None]
    bodies = [tuple([placed_at(part, use.span) for part in body]) for body in found]
    if not use.nots:
        return bodies
    if use.atom.has_range or not all(
        has_one_value(each) for each in use.atom.arguments if each.has_operation
    ):
        return None
    options = [refutations(body, own, use.span) or () for body in bodies]
    cases = list(islice(product(*options), MOST_COPIES + 1))
    if not cases or (counted and len(cases) > 1):
        return None
    return cases if may_count or all(isinstance(each, Literal) for case in cases for each in case) else None


def _one_instance_each(use: Literal, definition: Rule) -> bool:
    """Whether each instance of the use comes from just one instance of the rule."""
    head = literals_in(definition.head)[0].atom
    named = {term.name for term in head.arguments if term.is_variable}
    terms = outer_terms(definition)
    return named.issuperset(names_in(terms)) and not any(each.has_alternatives for each in terms)


def _body_for(use: Literal, definition: Rule, taken: set[str]) -> tuple[Part, ...] | None:
    """The rule's body in the words of the use; None if its head cannot be that atom."""
    binding: dict[str, Term] = {}
    equal = []
    pairs = list(zip(literals_in(definition.head)[0].atom.arguments, use.atom.arguments, strict=True))
    for own, given in pairs:
        if is_compound(own) and is_compound(given):
            if not built_alike(own, given):
                return None
            pairs += zip(own.arguments, given.arguments, strict=True)
        elif given.kind is Kind.ANONYMOUS and not own.has_operation:
            continue
        # A large term stays in one place, or repeats of repeats would grow without bound.
        elif own.is_variable and own.name not in binding and is_single_valued(given) and given.size < 10:
            binding[own.name] = given
        elif own != given or own.variables or own.has_alternatives:
            equal.append((own, given))
    for name in names_of(definition):
        if name not in binding:
            binding[name] = fresh_variable(name, taken) if name in taken else variable(name)
            taken.add(name)

    tests = [
        Literal(comparison(with_blanks_named(given, taken), "=", substitute(own, binding)))
        for own, given in equal
    ]
    return (*with_values(Rule((), definition.body), binding).body, *tests)
