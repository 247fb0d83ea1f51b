"""Reads every dialect into the one rule model, and writes rules back. The grammar loads on first use."""

from kato_engine.syntax.detection import detect_dialect
from kato_engine.syntax.program import ParsedText, parse, parse_rule
from kato_engine.syntax.rendering import render, render_term
from kato_engine.syntax.tokens import tokens

__all__ = ["ParsedText", "detect_dialect", "parse", "parse_rule", "render", "render_term", "tokens"]
