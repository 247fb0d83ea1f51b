"""Scores program texts with the real matcher, without the rest of the pipeline."""

import numpy as np

from kato_engine.canonical.shapes import shape_letters
from kato_engine.matching.encoding import Encoding
from kato_engine.matching.literal_table import LiteralTable
from kato_engine.matching.matcher import Matcher
from kato_engine.model.techniques import letters_of
from kato_engine.syntax import parse


def matcher_for(texts, technique, dialect=None, **settings):
    parsed = [parse(text, dialect=dialect) for text in texts]
    assert [problem for program in parsed for problem in program.problems] == []
    letters = letters_of(technique)
    encoding = Encoding(LiteralTable([[program.statements] for program in parsed]), shape_letters(letters))
    return Matcher(encoding, "p" in letters, np.arange(len(texts), dtype=np.int32), **settings)


def similarity(p, q, technique, dialect=None):
    alignment = matcher_for([p, q], technique, dialect).align(0, 1)
    return alignment.ab, alignment.ba
