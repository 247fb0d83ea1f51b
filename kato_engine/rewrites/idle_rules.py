"""Takes out of a program the literals and the rules that provably do nothing."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence, Set
from functools import lru_cache
from itertools import combinations

from kato_engine.canonical import outer_terms, rule_key
from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.rules import CHOICE, WEAK, Aggregate, Kind, Literal, Rule, Term
from kato_engine.rewrites.arithmetic import has_one_value, is_test
from kato_engine.rewrites.comparisons import plain_literals
from kato_engine.rewrites.definitions import known_from
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.padding import LONGEST_BODY, without_padding
from kato_engine.rewrites.program import Clause, Program, Signature, changed, depends_on, joined, signature_of
from kato_engine.rewrites.proving import Binding, Prover, matches
from kato_engine.rewrites.vocabulary import Vocabulary, place_of
from kato_engine.rewrites.walk import (
    CACHE_SIZE,
    comparison,
    has_pool,
    is_interval,
    names_in,
    number,
    single_head,
    subterms,
    terms_of,
    value_of,
    variables_in,
)

_MOST_ROUNDS = 6
# For a comparison: another of the same two terms, and the one that says "either"; "" if that always holds.
_UNIONS = {
    "<": ((">", "!="), (">=", ""), ("=", "<=")),
    "<=": ((">", ""), (">=", "")),
    "=": (("!=", ""),),
    "!=": (("=", ""),),
}
_MOST_ALIKE = 200  # rules with one head predicate that are compared in pairs


def drop_padding(
    program: Program, vocabulary: Vocabulary, notes: Notes, settled: Sequence[Clause] = ()
) -> Program:
    """The program without its padding. The `settled` rules are known to have none."""
    typed, done = program, {id(each.rule) for each in settled}
    if vocabulary.ungrounded:
        idle = [clause for clause in program if place_of(clause.origin) in vocabulary.ungrounded]
        notes.rules(DisguiseKind.UNGROUNDED_RULE, idle)
        program = [clause for clause in program if place_of(clause.origin) not in vocabulary.ungrounded]
    for _ in range(_MOST_ROUNDS):
        if all(id(clause.rule) in done for clause in program):
            break
        prover = Prover(program, vocabulary)
        kept = []
        for clause in program:
            rule = clause.rule
            is_fact = not rule.body and single_head(rule)
            if is_fact or id(rule) in done:
                kept.append(clause)
            elif (simpler := without_padding(rule, prover)) is None:
                notes.rules(DisguiseKind.IDLE_RULE, [clause])
            elif simpler == rule:
                kept.append(clause)
            else:
                notes.literals(rule, simpler, clause.origin)
                kept.append(changed(clause, simpler))
        lost = _definitions(program) - _definitions(kept)
        program = _without_subsumed(kept, vocabulary, prover, notes, done)
        shorter = _with_cases_joined(program, vocabulary, notes, done)
        if not lost and len(shorter) == len(program):
            break
        lost += _definitions(program) - _definitions(shorter)
        program = shorter
        # With fewer rules, a predicate may turn out to be empty, or to guarantee more.
        before = {id(clause.rule) for clause in kept}
        done = {
            id(rule) for rule, _, _, uses, _ in program if id(rule) in before and lost.keys().isdisjoint(uses)
        }
    return _without_orphans(typed, program, vocabulary, notes)


def _definitions(program: Program) -> Counter[Signature]:
    return Counter([signature for clause in program for signature in clause.defines])


def _without_orphans(before: Program, program: Program, vocabulary: Vocabulary, notes: Notes) -> Program:
    """Leaves out the definitions of the predicates that were used before and are not any more."""
    used = {each for clause in before for each in clause.uses}
    spare = used - vocabulary.outputs - vocabulary.fixed - vocabulary.open
    while orphans := spare.difference(*(clause.uses for clause in program)):
        spare -= orphans
        # Where -p has a rule too, the rules for p can rule out an answer set.
        orphans.difference_update(
            *(
                clause.defines
                for clause in program
                if not orphans.isdisjoint(clause.defines)
                if not (head := single_head(clause.rule)) or head.strong
            )
        )
        notes.rules(
            DisguiseKind.DEAD_RULE, [each for each in program if not orphans.isdisjoint(each.defines)]
        )
        program = [clause for clause in program if orphans.isdisjoint(clause.defines)]
    return program


def _comparable(program: Program, vocabulary: Vocabulary) -> dict[Hashable, list[int]]:
    """The rules that could stand in for one another, by the kind and the predicates of their head."""
    groups: dict[Hashable, list[int]] = {}
    for index, (rule, origin, defines, *_) in enumerate(program):
        if rule.keyword not in ("", WEAK) or len(rule.body) > LONGEST_BODY:
            continue
        if not vocabulary.parts or place_of(origin) not in vocabulary.parts:
            groups.setdefault((rule.keyword, *sorted(defines)), []).append(index)
    return {key: group for key, group in groups.items() if 1 < len(group) <= _MOST_ALIKE}


def _without_subsumed(
    program: Program, vocabulary: Vocabulary, prover: Prover, notes: Notes, done: Set[int]
) -> Program:
    """Leaves out each rule that says no more than another does."""
    gone: set[int] = set()
    for group in _comparable(program, vocabulary).values():
        facts: dict[Hashable, int] = {}
        for index in group:
            head = None if program[index].rule.body else single_head(program[index].rule)
            if head and facts.setdefault(head[:-1], index) != index:
                gone.add(index)
        group = [index for index in group if index not in gone]
        if len(facts) == len(group):
            continue
        uses = {index: set(program[index].uses) for index in group}
        # The longer and the later go first, so that of two equal rules the first stays.
        for index in sorted(group, key=lambda index: (len(program[index].rule.body), index), reverse=True):
            for other in group:
                if other == index or other in gone or not uses[other] <= uses[index]:
                    continue
                general, special = program[other].rule, program[index].rule
                if not (id(general) in done and id(special) in done) and _subsumes(general, special, prover):
                    gone.add(index)
                    break
    notes.rules(DisguiseKind.REPEATED_RULE, [program[index] for index in gone])
    return [clause for index, clause in enumerate(program) if index not in gone]


def _subsumes(general: Rule, special: Rule, prover: Prover) -> bool:
    # A symbol that only a guarantee could supply is rare, and looking for one is slow.
    if not set(_outline(special)).issuperset(name for name in _outline(general) if name[0].isalpha()):
        return False
    binding: Binding = {}
    plain = [part for part in general.body if isinstance(part, Literal)]
    own, other = _conclusion(general), _conclusion(special)
    covered = own and other and len(plain) == len(general.body) and matches(own, other, binding)
    if covered and prover.follows(plain, known_from(special.body), binding, by_rules=False):
        return True
    if covered and all(map(_is_matched_directly, plain)):
        return False
    # What is left has parts that the prover cannot match, such as aggregates.
    alike = len(general.body) == len(special.body) and _outline(general) == _outline(special)
    return alike and _key(general) == _key(special)


def _is_matched_directly(literal: Literal) -> bool:
    if is_test(literal.atom):
        return literal.atom.name != "="
    return literal.atom.kind is Kind.SYMBOL and not _has_range(literal.atom)


@lru_cache(maxsize=1024)
def _key(rule: Rule) -> Hashable:
    return rule_key(rule, "vco")


@lru_cache(maxsize=1024)
def _outline(rule: Rule) -> list[str]:
    """Equal for equal rules, and quicker to make than their key."""
    return sorted(name for term in terms_of(rule) for name in _symbols_in(term))


@lru_cache(maxsize=CACHE_SIZE)
def _symbols_in(term: Term) -> tuple[str, ...]:
    return tuple(
        [each.name for each in subterms(term) if each.kind in (Kind.SYMBOL, Kind.NUMBER, Kind.COMPARISON)]
    )


def _conclusion(rule: Rule) -> Term | None:
    """What a rule derives, allows or charges, as one term; None for any other kind of head."""
    if not rule.head:
        return Term(Kind.TUPLE, "", rule.terms)
    head: Literal | Aggregate | None = rule.head[0]
    name = "derives"
    if isinstance(head, Aggregate) and head.function == CHOICE and not head.right and len(head.elements) == 1:
        head, name = None if head.elements[0].condition else head.elements[0].literal, "allows"
    if len(rule.head) > 1 or not isinstance(head, Literal):
        return None
    return Term(Kind.SYMBOL, f"{name} {head.nots} {head.strong}", (head.atom,))


def _with_cases_joined(program: Program, vocabulary: Vocabulary, notes: Notes, done: Set[int]) -> Program:
    """Joins two rules that differ only in one test: with c and not c, or with X < Y and X > Y."""
    merged: dict[int, Clause | None] = {}
    for group in _comparable(program, vocabulary).values():
        alike: dict[Hashable, list[int]] = {}
        for index in group:
            if program[index].rule.body:
                alike.setdefault((len(program[index].rule.body), *sorted(program[index].uses)), []).append(
                    index
                )
        for indices in alike.values():
            for one, other in combinations(indices, 2):
                if (
                    one in merged
                    or other in merged
                    or {id(program[one].rule), id(program[other].rule)} <= done
                ):
                    continue
                if rule := _joined_cases(program[one], program[other], program):
                    merged[one], merged[other] = joined(program[one], rule, program[other]), None
                    notes.rules(DisguiseKind.SPLIT_RULE, [program[one], program[other]])
    clauses = (merged.get(index, clause) for index, clause in enumerate(program))
    return [clause for clause in clauses if clause] if merged else program


def _joined_cases(one: Clause, other: Clause, program: Program) -> Rule | None:
    for at, literal in enumerate(one.rule.body):
        if not isinstance(literal, Literal):
            continue
        for counterpart, either in _counterparts(literal, one.rule, other.rule):
            before, after = one.rule.body[:at], one.rule.body[at + 1 :]
            expected = one.rule._replace(body=(*before, counterpart, *after))
            if _outline(expected) != _outline(other.rule) or _key(expected) != _key(other.rule):
                continue
            rule = one.rule._replace(body=(*before, *either, *after))
            signature = signature_of(literal)
            circular = signature and depends_on(program, signature, one.defines)
            if not circular and set(names_in(outer_terms(rule))) >= set(variables_in(literal.atom)):
                return rule
    return None


def _counterparts(literal: Literal, rule: Rule, other: Rule) -> Iterator[tuple[Literal, tuple[Literal, ...]]]:
    """Literals that the other rule may have in this one's place, each with what the two say together."""
    atom = literal.atom
    if atom.kind is Kind.SYMBOL:
        opposed = sum(each.nots for each in rule.body) - sum(each.nots for each in other.body)
        if opposed == (1 if literal.nots else -1) and literal.nots < 2 and not _has_range(atom):
            yield literal._replace(nots=1 - literal.nots), ()
    elif is_test(atom) and not literal.nots and has_one_value(atom):
        left, right = atom.arguments
        for operator, together in _UNIONS.get(atom.name, ()):
            (counterpart,) = plain_literals(Literal(comparison(left, operator, right)))
            either = (Literal(comparison(left, together, right), span=literal.span),) if together else ()
            yield counterpart, either
        # X < 3 is kept as X <= 2, so its other half is 4 <= X.
        for low, high, step in ((left, right, 1), (right, left, -1)) if atom.name == "<=" else ():
            if (limit := value_of(high)) is not None:
                beyond = number(limit + 2 * step)
                counterpart = Literal(
                    comparison(beyond, "<=", low) if step > 0 else comparison(low, "<=", beyond)
                )
                yield counterpart, (Literal(comparison(low, "!=", number(limit + step)), span=literal.span),)


def _has_range(atom: Term) -> bool:
    return has_pool(atom) or any(map(is_interval, subterms(atom)))
