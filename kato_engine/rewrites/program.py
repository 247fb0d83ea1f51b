"""A program while it is being rewritten: each rule with the predicates that it defines and uses."""

from collections.abc import Iterable, Set
from dataclasses import dataclass
from typing import Any, Final

from kato_engine.canonical import rule_key
from kato_engine.model.rules import Literal, Rule, Statement, Term

# A Predicate as a plain tuple, which is quicker to make. Given a length, mypyc would copy it at each use.
Signature = tuple[Any, ...]
_signatures: Final[dict[Signature, Signature]] = {}  # equal ones are one object, and so compare at once


@dataclass(slots=True, eq=False)
class Clause:
    """A rule on its way through the steps. It is never changed: a step makes a new one."""

    rule: Rule
    origin: Statement
    defines: list[Signature]
    uses: list[Signature]  # one entry for each literal
    sources: tuple[Statement, ...] = ()  # the typed statements, other than `origin`, that went into it

    def with_rule(self, rule: Rule) -> "Clause":
        """Gives the clause with another rule, which has the same predicates."""
        return Clause(rule, self.origin, self.defines, self.uses, self.sources)


Program = list[Clause]


def signature_of(literal: Literal) -> Signature | None:
    return signature_of_atom(literal.atom) if literal.atom.is_symbol else None


def signature_of_atom(atom: Term) -> Signature:
    if atom.signature is None:
        predicate = Literal(atom).predicate if atom.has_pool else None
        signature = predicate or (atom.name, len(atom.arguments))
        atom.signature = _signatures.setdefault(signature, signature)
    found: Signature = atom.signature
    return found


def wiring_of(rule: Rule) -> tuple[list[Signature], list[Signature]]:
    """The predicates that a rule defines, and those that it uses."""
    defines: list[Signature] = []
    uses: list[Signature] = []
    for signatures, parts in ((defines, rule.head), (uses, rule.body + rule.after)):
        for part in parts:
            if isinstance(part, Literal):
                if part.atom.is_symbol:
                    signatures.append(signature_of_atom(part.atom))
                continue
            for element in part.elements:
                if element.literal and element.literal.atom.is_symbol:
                    signatures.append(signature_of_atom(element.literal.atom))
                for each in element.condition:
                    if each.atom.is_symbol:
                        uses.append(signature_of_atom(each.atom))
    return defines, uses


def changed(clause: Clause, rule: Rule) -> Clause:
    return Clause(rule, clause.origin, *wiring_of(rule), clause.sources)


def joined(clause: Clause, rule: Rule, *others: Clause) -> Clause:
    """The clause with a new rule, into which the others went too."""
    statements = [*clause.sources, *(each for other in others for each in (other.origin, *other.sources))]
    sources = {id(each): each for each in statements if each is not clause.origin}
    return Clause(rule, clause.origin, *wiring_of(rule), tuple(sources.values()))


def positive_uses(rule: Rule) -> list[Signature]:
    """The predicates that must hold for something if the rule is to fire."""
    return [
        signature_of_atom(part.atom)
        for part in rule.body
        if isinstance(part, Literal) and not part.nots and part.atom.is_symbol
    ]


def derivable(program: Program, given: Iterable[Signature]) -> set[Signature]:
    """The predicates that may hold for something, if the given ones do."""
    found = set(given)
    waiting: dict[Signature, list[tuple[list[Signature], list[Signature]]]] = {}
    ready: list[tuple[list[Signature], list[Signature]]] = []
    for clause in program:
        if found.issuperset(clause.defines):
            continue
        if found.issuperset(clause.uses):
            found.update(clause.defines)
        else:
            ready.append((positive_uses(clause.rule), clause.defines))
    for needs, defines in ready:
        while needs and needs[-1] in found:
            needs.pop()
        if needs:
            waiting.setdefault(needs[-1], []).append((needs, defines))
            continue
        for signature in defines:
            found.add(signature)
            ready += waiting.pop(signature, ())
    return found


def rested_on(
    program: Program, ends: Iterable[Signature], given: Set[Signature] = frozenset()
) -> set[Signature]:
    """These predicates and all that their rules use, down to the `given` ones and without them."""
    definitions, waiting, found = definitions_of(program), [*ends], set()
    while waiting:
        if (signature := waiting.pop()) not in found and signature not in given:
            found.add(signature)
            for index in definitions.get(signature, ()):
                waiting += program[index].uses
    return found


def depends_on(program: Program, start: Signature, goals: Iterable[Signature]) -> bool:
    """Whether `start` is one of the goals or is built on one."""
    return not rested_on(program, [start]).isdisjoint(goals)


def definitions_of(program: Program) -> dict[Signature, list[int]]:
    """The indices of the rules that define each predicate."""
    definitions: dict[Signature, list[int]] = {}
    for index, clause in enumerate(program):
        for signature in clause.defines:
            definitions.setdefault(signature, []).append(index)
    return definitions


def users_of(program: Program) -> dict[Signature, list[int]]:
    """The indices of the rules that use each predicate."""
    users: dict[Signature, list[int]] = {}
    for index, clause in enumerate(program):
        for signature in clause.uses:
            if (indices := users.get(signature)) is None:
                users[signature] = [index]
            elif indices[-1] != index:
                indices.append(index)
    return users


def one_rule(clauses: Iterable[Clause]) -> bool:
    """Whether these are all one rule, as when a student hands in several drafts."""
    first, *others = clauses
    if not others:
        return True
    outline = {*first.defines}, {*first.uses}
    if any(({*other.defines}, {*other.uses}) != outline for other in others):
        return False
    key = rule_key(first.rule, "vco")
    return all(rule_key(other.rule, "vco") == key for other in others)
