"""Aliases and helpers are replaced by what they stand for."""

from collections import Counter
from collections.abc import Set

from kato_engine.model.rules import QUERY, WEAK, WEAK_DLV, Aggregate, Kind, Literal, Part, Rule, Term
from kato_engine.rewrites.program import (
    Program,
    Signature,
    changed,
    definitions_of,
    one_rule,
    signature_of,
)
from kato_engine.rewrites.walk import (
    bind,
    comparison,
    fresh_variable,
    has_alternatives,
    has_pool,
    literals_in,
    map_rule,
    names_in,
    parts_of,
    placed_at,
    single_head,
    size_of,
    substitute,
    terms_of,
    with_atom,
)

# Without a limit, a long chain of helpers would collapse into one rule that no search can match.
LARGEST_HELPER = 100  # terms
_LONGEST_USER = 300  # literals
_LONGEST_ALIAS_CHAIN = 30


def unfold_aliases(program: Program, fixed: Set[Signature], holders: Counter[Signature]) -> Program:
    """a(X,Y) :- b(Y,X), the only rule for a: the two become one, under the name that is commoner."""
    aliases: dict[Signature, tuple[Term, Term]] = {}
    definitions = definitions_of(program)
    used = {signature for clause in program for signature in clause.uses}
    for signature, rule in _defined_once(program, definitions, fixed).items():
        target = _alias_target(rule)
        if target and (signature in used or signature_of(target) in definitions):
            aliases[signature] = literals_in(rule.head)[0].atom, target.atom
    if aliases:
        for signature in _awkward(program, aliases.keys()):
            del aliases[signature]
    aliases = _resolved(aliases)
    if not aliases:
        return program
    names: dict[Signature, str] = {}
    for signature, (head, atom) in sorted(aliases.items(), key=lambda item: (holders[item[0]], item[0])):
        real = atom.name, len(atom.arguments)
        renamable = real in definitions and real not in fixed and head.arguments == atom.arguments
        if renamable and holders[signature] > holders[real]:
            names[real] = head.name

    def replace(literal: Literal) -> Literal:
        signature = signature_of(literal)
        if signature in aliases:
            literal = with_atom(literal, _applied(*aliases[signature], literal.atom))
            signature = signature_of(literal)
        return (
            with_atom(literal, literal.atom._replace(name=names[signature]))
            if signature in names
            else literal
        )

    touched = aliases.keys() | names.keys()
    return [
        clause
        if touched.isdisjoint(clause.uses + clause.defines)
        else changed(clause, map_rule(clause.rule, replace))
        for clause in program
        if aliases.keys().isdisjoint(clause.defines)
    ]


def _defined_once(
    program: Program, definitions: dict[Signature, list[int]], fixed: Set[Signature]
) -> dict[Signature, Rule]:
    once = {}
    for signature, indices in definitions.items():
        rule = program[indices[0]].rule
        head = single_head(rule)
        derived = head and rule.body and not head.strong and signature not in fixed
        if derived and one_rule(program[index] for index in indices):
            once[signature] = rule
    return once


def _alias_target(rule: Rule) -> Literal | None:
    head, target = single_head(rule), rule.body[0]
    if not head or len(rule.body) != 1 or not isinstance(target, Literal) or target.nots or target.strong:
        return None
    own, others = head.atom.arguments, target.atom.arguments
    if target.atom.kind is not Kind.SYMBOL or any(term.kind is not Kind.VARIABLE for term in own):
        return None
    return target if len({*own}) == len(own) == len(others) and {*own} == {*others} else None


def _awkward(program: Program, signatures: Set[Signature]) -> set[Signature]:
    """Those that occur as -p, which no rule for p stands for, or with a pool for arguments."""
    return {
        signature
        for clause in program
        if not signatures.isdisjoint(clause.uses)
        for literal in literals_in(parts_of(clause.rule))
        if (signature := signature_of(literal)) and signature in signatures
        if literal.strong or has_pool(literal.atom)
    }


def _applied(head: Term, target: Term, atom: Term) -> Term:
    return substitute(
        target, {own.name: term for own, term in zip(head.arguments, atom.arguments, strict=True)}
    )


def _resolved(aliases: dict[Signature, tuple[Term, Term]]) -> dict[Signature, tuple[Term, Term]]:
    """Follows aliases of aliases to the end, and leaves out those that run in a circle."""
    resolved = {}
    for signature, (head, target) in aliases.items():
        for _ in range(_LONGEST_ALIAS_CHAIN):
            further = aliases.get((target.name, len(target.arguments)))
            if further is None:
                resolved[signature] = head, target
                break
            target = _applied(*further, target)
    return resolved


def unfold_helpers(program: Program, fixed: Set[Signature]) -> Program:
    """A predicate that one rule defines and one literal uses is replaced by that rule's body."""
    definitions = definitions_of(program)
    users: dict[Signature, list[int]] = {}
    for index, clause in enumerate(program):
        for signature in clause.uses:
            users.setdefault(signature, []).append(index)
    used_once = {
        signature: indices
        for signature, indices in definitions.items()
        if signature in users
        and program[users[signature][0]].uses.count(signature) == 1
        and len({*users[signature]}) == len(users[signature])
        and one_rule(program[index] for index in users[signature])
    }
    helpers = _defined_once(program, used_once, fixed)
    # Innermost first, so that the order in which the rules were typed does not matter.
    waiting = {
        helper: {used for used in program[definitions[helper][0]].uses if used in helpers}
        for helper in helpers
    }
    ready = [helper for helper, inner in waiting.items() if not inner]
    program, gone = list(program), set()
    for helper in ready:
        definition = program[definitions[helper][0]].rule
        unfolded = [_unfolded(program[index].rule, helper, definition) for index in users[helper]]
        if all(unfolded):
            gone.update(definitions[helper])
            for index, rule in zip(users[helper], filter(None, unfolded), strict=True):
                program[index] = changed(program[index], rule)
        for outer in program[users[helper][0]].defines:
            if outer in waiting:
                waiting[outer].remove(helper)
                if not waiting[outer]:
                    ready.append(outer)
    return [clause for index, clause in enumerate(program) if index not in gone]


def _unfolded(rule: Rule, helper: Signature, definition: Rule) -> Rule | None:
    if rule.keyword not in ("", WEAK, WEAK_DLV, QUERY) or len(rule.body) > _LONGEST_USER:
        return None
    if sum(map(size_of, terms_of(definition))) > LARGEST_HELPER:
        return None
    use = next(each for each in literals_in(rule.body + rule.head) if signature_of(each) == helper)
    head = literals_in(definition.head)[0].atom
    if use.nots or use.strong or has_pool(use.atom) or has_pool(head):
        return None
    body = _body_for(use, head, definition, set(names_in(terms_of(rule))))
    if use in rule.body:
        at = rule.body.index(use)
        return rule._replace(body=(*rule.body[:at], *body, *rule.body[at + 1 :]))
    if any(isinstance(part, Aggregate) for part in body):
        return None

    def in_conditions(part: Part) -> Part:
        if isinstance(part, Literal):
            return part
        elements = [
            element._replace(
                condition=(*(each for each in element.condition if each is not use), *literals_in(body))
            )
            if use in element.condition
            else element
            for element in part.elements
        ]
        return part._replace(elements=tuple(elements))

    result = rule._replace(
        head=tuple(map(in_conditions, rule.head)), body=tuple(map(in_conditions, rule.body))
    )
    return None if result == rule else result


def _body_for(use: Literal, head: Term, definition: Rule, taken: set[str]) -> list[Part]:
    binding: dict[str, Term] = {}
    equal = []
    for own, given in zip(head.arguments, use.atom.arguments, strict=True):
        if given.kind is Kind.ANONYMOUS:
            continue
        # A large term stays in one place, or repeats of repeats would grow without bound.
        simple = not given.arguments or (not has_alternatives(given) and size_of(given) < 10)
        if own.kind is Kind.VARIABLE and own.name not in binding and simple:
            binding[own.name] = given
        else:
            equal.append((own, given))
    for name in names_in(terms_of(definition)):
        if name not in binding:
            binding[name] = fresh_variable(name, taken)
    tests = [Literal(comparison(given, "=", substitute(own, binding))) for own, given in equal]
    return [placed_at(part, use.span) for part in (*bind(definition, binding).body, *tests)]
