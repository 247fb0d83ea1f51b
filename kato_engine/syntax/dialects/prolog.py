"""ISO Prolog as SWI-Prolog and GNU Prolog read it, and Datalog in that syntax."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kato_engine.model.rules import Rule, Span
from kato_engine.model.submissions import SourceFile
from kato_engine.syntax.dialect import Dialect, ParsedText, Semantics, Sign


@dataclass(frozen=True, kw_only=True)
class _Prolog(Dialect):
    def parse(self, text: str, path: str) -> ParsedText:
        from kato_engine.syntax.prolog.program import read_text

        return read_text(text, path)

    def read_together(self, files: Sequence[SourceFile]) -> list[SourceFile]:
        from kato_engine.syntax.prolog.program import read_together

        return read_together(files)

    def tokens(self, text: str) -> Iterator[tuple[Span, str]]:
        from kato_engine.syntax.prolog.tokens import tokens

        return tokens(text)

    def render(self, rule: Rule) -> str:
        from kato_engine.syntax.prolog.rendering import render

        return render(rule)


DIALECT = _Prolog(
    name="prolog",
    language="Prolog",
    semantics=Semantics.RESOLUTION,
    suffixes=(".pl", ".pro", ".prolog", ".plt", ".swi"),
    comment_openers=("%", "/*"),
    string=r"""'(?<![\d\\]')(?:[^'\\\n]|\\.)*+'|"(?<!\\")(?:[^"\\\n]|\\.)*+"|`[^`\n]*+`""",
    variable=r"(?<!\w)(?:[A-Z]|_\w)\w*",
    sign_in=lambda text: Sign.CLEAR,  # it is its language's only dialect; languages.py tells the language
)
