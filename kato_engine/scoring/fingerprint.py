"""The fingerprint test's attributes: hashes and counts that an untouched copy shares with its source."""

import hashlib
from functools import lru_cache

from kato_engine.model.rules import Kind, Literal, Predicate, Rule, Term, predicate_of
from kato_engine.model.submissions import Submission
from kato_engine.rewrites.walk import is_fact
from kato_engine.scoring.lcs import own_text

_CONSTANT_KINDS = (Kind.SYMBOL, Kind.NUMBER, Kind.STRING)
_HASH_DIGITS = 16


def attributes(submission: Submission) -> list[tuple[str, int | str]]:
    """Lists the attributes, in the same order for every submission. Starter code is left out."""
    files = submission.text_files
    texts = [(file, own_text(file)) for file in files]
    own_files = [(file, "".join(text.split())) for file, text in texts if text.strip()]
    starter_bytes = sum(_size("".join(file.text.split())) - _size(cleansed) for file, cleansed in own_files)
    rules = [statement.rule for file in files for statement in file.statements if not statement.starter]
    predicates, constants, variables = _names(rules)
    return [
        ("Hash of the bytes", _hash(" ".join(sorted(file.sha256 for file, _ in own_files)))),
        ("Hash of the text without white space", _hash("".join(cleansed for _, cleansed in own_files))),
        ("Size in bytes", max(0, sum(file.size for file, _ in own_files) - starter_bytes)),
        ("Rules", len(rules)),
        ("Facts", sum(map(is_fact, rules))),
        ("Constraints", sum(not rule.head and not rule.keyword for rule in rules)),
        ("Predicates", len(predicates)),
        ("Constants", len(constants)),
        ("Variables", len(variables)),
        ("Comments", sum(not comment.starter for file in files for comment in file.comments)),
    ]


def _size(text: str) -> int:
    return len(text.encode("utf-8", "surrogatepass"))


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()[:_HASH_DIGITS]


def _names(rules: list[Rule]) -> tuple[set[Predicate], set[str], set[str]]:
    atoms: set[Term] = set()
    terms: set[Term] = set()
    for rule in rules:
        terms.update(rule.terms)
        for part in rule.head + rule.body + rule.after:
            if isinstance(part, Literal):
                atoms.add(part.atom)
                continue
            terms.update(guard.term for guard in (part.left, part.right) if guard)
            for own, literal, condition in part.elements:
                terms.update(own)
                atoms.update(each.atom for each in (literal, *condition) if each)
    terms.update(*[atom.arguments for atom in atoms])
    leaves = set[Term]().union(*map(_leaves, terms))
    return (
        set(filter(None, map(predicate_of, atoms))),
        {leaf.name for leaf in leaves if leaf.kind in _CONSTANT_KINDS},
        {leaf.name for leaf in leaves if leaf.is_variable},
    )


@lru_cache(maxsize=1 << 14)
def _leaves(term: Term) -> tuple[Term, ...]:
    leaves, waiting = [], [term]
    while waiting:
        inner = waiting.pop()
        waiting += inner.arguments
        if not inner.arguments:
            leaves.append(inner)
    return tuple(leaves)
