"""Arguments that are packed into a tuple or a function term are spread out again."""

from collections.abc import Iterable, Set

from kato_engine.canonical import outer_terms
from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.rules import ANONYMOUS, CHOICE, Aggregate, Kind, Literal, Part, Rule, Term
from kato_engine.rewrites.arithmetic import is_compound
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.program import Clause, Program, Signature, changed, signature_of
from kato_engine.rewrites.vocabulary import PLAIN_KEYWORDS, Vocabulary
from kato_engine.rewrites.walk import (
    bind,
    elements_of,
    fresh_variable,
    literals_in,
    map_rule,
    names_in,
    names_of,
    parts_of,
    with_atom,
    with_elements,
)

_MOST_ROUNDS = 4  # terms within terms
_WIDEST = 16  # arguments
_WRITTEN = (Kind.SYMBOL, Kind.TUPLE, Kind.NUMBER, Kind.STRING)

Place = tuple[Signature, int]
Wrapper = tuple[Kind, str, int]  # of a compound term: its kind, name and number of arguments


def unpack_arguments(program: Program, vocabulary: Vocabulary, notes: Notes) -> Program:
    """Turns at((X,Y),T) into at(X,Y,T), where every atom of a private predicate has a pair in that place."""
    for _ in range(_MOST_ROUNDS):
        wrappers = _wrapped_places(program, vocabulary)
        while wrappers:
            opened = [_with_variables_opened(clause, wrappers) for clause in program]
            if not (stuck := _stuck_places(opened, wrappers)):
                break
            wrappers = _confirmed(program, {key: wrappers[key] for key in wrappers.keys() - stuck})
        if not wrappers:
            break
        _note_packed(program, {signature for signature, _ in wrappers}, notes)
        program = _spread(opened, wrappers, notes)
    return program


def drop_wrappers(program: Program, public: Set[Signature], notes: Notes, compound: bool = True) -> Program:
    """Leaves out what every atom of a private predicate has written in one place: a constant, and with
    `compound` the name of a compound term. So at(pos(X,Y),k) becomes at(X,Y). This holds in any dialect.
    """
    for _ in range(_MOST_ROUNDS):
        if not (wrappers := _written_wrappers(program, public, compound)):
            break
        _note_packed(program, {signature for (signature, _), each in wrappers.items() if each[2]}, notes)
        program = _spread(program, wrappers, notes)
    return program


def _written_wrappers(program: Program, public: Set[Signature], compound: bool) -> dict[Place, Wrapper]:
    used = {each for clause in program for each in clause.uses} - public
    first = {each: clause for clause in reversed(program) for each in clause.defines if each in used}
    wrappers = {
        (signature, at): _wrapper_of(term)
        for signature, clause in first.items()
        for head in literals_in(clause.rule.head)
        if signature_of(head) == signature
        for at, term in enumerate(head.atom.arguments)
        if term.kind in _WRITTEN and (compound or not term.arguments)
        if signature[1] + len(term.arguments) <= _WIDEST
    }
    signatures = {signature for signature, _ in wrappers}
    for clause in program if wrappers else ():
        if not signatures.isdisjoint(clause.defines + clause.uses):
            for literal in literals_in(parts_of(clause.rule)):
                if (signature := signature_of(literal)) and signature in signatures:
                    written = {} if literal.atom.has_pool else dict(enumerate(literal.atom.arguments))
                    for at in range(signature[1]):
                        if at not in written or wrappers.get((signature, at)) != _wrapper_of(written[at]):
                            wrappers.pop((signature, at), None)
    return wrappers


def _note_packed(program: Program, packed: Set[Signature], notes: Notes) -> None:
    for signature in sorted(packed):
        first = next(clause for clause in program if signature in clause.defines)
        notes.rules(DisguiseKind.PACKED_ARGUMENTS, [first], signature)


def _wrapper_of(term: Term) -> Wrapper:
    return term.kind, term.name, len(term.arguments)


def _heads(rule: Rule) -> Iterable[tuple[Literal, list[Literal]]]:
    """Each atom that the rule may derive, with the literals that must hold for it."""
    body = [part for part in rule.body if isinstance(part, Literal)]
    for part in rule.head:
        if isinstance(part, Literal):
            yield part, body
        else:
            yield from ((each.literal, [*body, *each.condition]) for each in part.elements if each.literal)


def _wrapped_places(program: Program, vocabulary: Vocabulary) -> dict[Place, Wrapper]:
    """The argument places of private predicates in which every atom has the same kind of compound term."""
    public = vocabulary.open | vocabulary.fixed | vocabulary.outputs
    guessed: dict[Place, Wrapper] = {}
    passed: list[tuple[Place, Place]] = []
    private = [clause for clause in program if clause.defines and not public.issuperset(clause.defines)]
    heads = [each for clause in private for each in _heads(clause.rule)]
    for head, _ in heads:
        for at, term in enumerate(head.atom.arguments):
            if term.arguments and is_compound(term) and (signature := signature_of(head)):
                guessed[signature, at] = _wrapper_of(term)
    if not guessed:
        return {}
    for head, body in heads:
        if signature := signature_of(head):
            for at, term in enumerate(head.atom.arguments):
                if term.is_variable and (signature, at) not in guessed:
                    passed += [(source, (signature, at)) for source in _places_of(term, body)]
    while fresh := {to: guessed[source] for source, to in passed if source in guessed and to not in guessed}:
        guessed |= fresh
    return _confirmed(
        program,
        {
            key: each
            for key, each in guessed.items()
            if key[0] not in public and key[0][1] + each[2] <= _WIDEST
        },
    )


def _places_of(term: Term, literals: Iterable[Literal]) -> list[Place]:
    """Where the term is an argument of a literal that must hold."""
    return [
        (signature, at)
        for literal in literals
        if not literal.nots and term in literal.atom.arguments and (signature := signature_of(literal))
        for at, argument in enumerate(literal.atom.arguments)
        if argument is term
    ]


def _confirmed(program: Program, wrappers: dict[Place, Wrapper]) -> dict[Place, Wrapper]:
    """Those places where each rule writes that wrapper, or takes its value from another such place."""
    while True:
        signatures = {signature for signature, _ in wrappers}
        wrong = set()
        for clause in program:
            for head, body in _heads(clause.rule) if not signatures.isdisjoint(clause.defines) else ():
                signature = signature_of(head)
                for at, term in enumerate(head.atom.arguments):
                    if not signature or (wanted := wrappers.get((signature, at))) in (
                        None,
                        _wrapper_of(term),
                    ):
                        continue
                    if wanted not in map(wrappers.get, _places_of(term, body)):
                        wrong.add((signature, at))
        if not wrong:
            return wrappers
        wrappers = {key: each for key, each in wrappers.items() if key not in wrong}


def _with_variables_opened(clause: Clause, wrappers: dict[Place, Wrapper]) -> Clause:
    """Writes (A,B) for each variable that can only hold a pair."""
    signatures = {signature for signature, _ in wrappers}
    if signatures.isdisjoint(clause.uses) or clause.rule.keyword not in PLAIN_KEYWORDS:
        return clause
    rule, taken = clause.rule, set(names_of(clause.rule))
    if opened := _openings([part for part in rule.body if isinstance(part, Literal)], wrappers, taken):
        rule = bind(rule, opened)
    if Aggregate not in map(type, rule.head + rule.body):
        return clause.with_rule(rule)
    outer = set(names_in(outer_terms(rule)))
    head, body = (
        tuple([_with_elements_opened(part, counted, wrappers, taken, outer) for part in parts])
        for parts, counted in ((rule.head, False), (rule.body, True))
    )
    return clause.with_rule(rule._replace(head=head, body=body))


def _openings(
    literals: Iterable[Literal], wrappers: dict[Place, Wrapper], taken: set[str]
) -> dict[str, Term]:
    """A term of fresh variables for each variable in a wrapped place of a literal that must hold."""
    found = {}
    for literal in literals:
        signature = signature_of(literal)
        for at, term in enumerate(literal.atom.arguments if signature and not literal.nots else ()):
            if signature and term.is_variable and (wrapper := wrappers.get((signature, at))):
                parts = tuple([fresh_variable(term.name, taken) for _ in range(wrapper[2])])
                found[term.name] = Term(*wrapper[:2], parts)
    return found


def _with_elements_opened(
    part: Part, counted: bool, wrappers: dict[Place, Wrapper], taken: set[str], outer: set[str]
) -> Part:
    if isinstance(part, Literal):
        return part
    elements = []
    for element in part.elements:
        own = [element.literal] if counted and element.literal and part.function == CHOICE else []
        opened = _openings((*own, *element.condition), wrappers, taken)
        local = {name: term for name, term in opened.items() if name not in outer}
        elements += elements_of(bind(Rule((with_elements(part, (element,)),)), local))
    return with_elements(part, tuple(elements))


def _stuck_places(program: Program, wrappers: dict[Place, Wrapper]) -> set[Place]:
    """The places where some literal still has a term that cannot be spread."""
    signatures = {signature for signature, _ in wrappers}
    return {
        (signature, at)
        for clause in program
        if not signatures.isdisjoint(clause.defines + clause.uses)
        for literal in literals_in(parts_of(clause.rule))
        if (signature := signature_of(literal)) and signature in signatures
        for at in range(signature[1])
        if (signature, at) in wrappers
        if literal.atom.has_pool
        or not (
            literal.atom.arguments[at] == ANONYMOUS
            or _wrapper_of(literal.atom.arguments[at]) == wrappers[signature, at]
        )
    }


def _spread(program: Program, wrappers: dict[Place, Wrapper], notes: Notes) -> Program:
    taken = {each for clause in program for each in clause.defines + clause.uses}
    names: dict[Signature, str] = {}
    for signature in sorted({signature for signature, _ in wrappers}):
        name, arity = signature
        width = sum(wrappers[signature, at][2] if (signature, at) in wrappers else 1 for at in range(arity))
        while (name, width) in taken and (name, width) != signature:
            name += "'"
        taken.add((name, width))
        names[signature] = name
        notes.typed_as[name, width] = notes.typed_as.get(signature, signature)

    def spread(literal: Literal) -> Literal:
        signature = signature_of(literal)
        if signature is None or signature not in names:
            return literal
        arguments: list[Term] = []
        for at, term in enumerate(literal.atom.arguments):
            wrapper = wrappers.get((signature, at))
            arguments += (term.arguments or [ANONYMOUS] * wrapper[2]) if wrapper else [term]
        return with_atom(literal, Term(Kind.SYMBOL, names[signature], tuple(arguments)))

    return [
        clause
        if names.keys().isdisjoint(clause.defines + clause.uses)
        else changed(clause, map_rule(clause.rule, spread))
        for clause in program
    ]
