"""What the answer-set dialects have in common, and the switches by which they differ."""

from collections.abc import Iterator
from dataclasses import dataclass

from kato_engine.model.rules import Rule, Span
from kato_engine.syntax.asp.lexical import STRING
from kato_engine.syntax.dialect import Dialect, ParsedText, Semantics

CORE = ("core.peg",)
GRINGO3 = ("core.peg", "gringo3.peg")
K = ("core.peg", "k.peg")


@dataclass(frozen=True, kw_only=True)
class AspDialect(Dialect):
    language: str = "ASP"
    semantics: Semantics = Semantics.ANSWER_SETS
    comment_openers: tuple[str, ...] = ("%", "#!")
    string: str = STRING
    variable: str = r"(?<![\w'])_*[A-Z][\w']*"

    # The first grammar that reads a statement wins: students mix what their course notes teach.
    grammars: tuple[tuple[str, ...], ...] = (CORE, GRINGO3)
    keywords: frozenset[str] = frozenset()  # besides `not` and `v`
    block_comments: bool = True
    queries: bool = True  # whether a ? at the end of a line ends a statement
    capital_facts: bool = False  # whether `Done.` is a fact and not prose
    sections: bool = False
    bare_directives: bool = False  # whether `hide.` is a directive and not a fact

    def parse(self, text: str, path: str) -> ParsedText:
        from kato_engine.syntax.asp.program import ProgramReader

        return ProgramReader(text, path, self).read()

    def tokens(self, text: str) -> Iterator[tuple[Span, str]]:
        from kato_engine.syntax.asp.tokens import tokens

        return tokens(text, self)

    def render(self, rule: Rule) -> str:
        from kato_engine.syntax.asp.rendering import render

        return render(rule)
