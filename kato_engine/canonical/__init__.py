"""Rules as the sets of literals that the scores count, in forms that a technique makes comparable."""

from kato_engine.canonical.identity import distinct, rule_key
from kato_engine.canonical.literals import FlatLiteral, flatten, outer_terms, typed_name
from kato_engine.canonical.shapes import Shape, shapes_of

__all__ = [
    "FlatLiteral",
    "Shape",
    "distinct",
    "flatten",
    "outer_terms",
    "rule_key",
    "shapes_of",
    "typed_name",
]
