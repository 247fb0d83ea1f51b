"""What the answer-set dialects use to look for their signs in a text."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from kato_engine.syntax.asp.lexical import asides, blank, mask_strings

_ARGUMENTS = r"\((?:[^(){}.]|\.\.|\((?:[^(){}.]|\([^(){}.]{0,99}\)){0,99}\)){0,99}\)"
ATOM = rf"\s*+(?:not\s++)?-?[a-z][\w']*+(?:{_ARGUMENTS})?\s*+"

_BEFORE_SET = re.compile(r"([#&][a-z]\w*+)\+?\s*+\{")  # so that a pattern can look behind the brace
_CODE = re.compile(r"[ \t]*+\S")
_compiled = cache(re.compile)


class Sample(NamedTuple):
    code: str  # starts with a line end; comments are blanked and strings masked
    scripts: list[str]
    annotated: bool  # whether a comment starts with %@
    after_block: bool  # whether code follows a block comment on its line, which DLV would take for comment

    def has(self, patterns: tuple[str, ...]) -> bool:
        """Whether the code has one of them. A pattern that starts with a fixed character is found fastest."""
        return any(_compiled(pattern).search(self.code) for pattern in patterns)


@lru_cache(maxsize=1)  # each dialect asks in turn
def sample_of(text: str) -> Sample:
    found = list(asides(text))
    code = mask_strings(blank(text, found))
    return Sample(
        "\n" + _BEFORE_SET.sub(r"\1{", code),
        [text[aside.start : aside.end] for aside in found if aside.kind == "script"],
        any(text.startswith("%@", aside.start) for aside in found),
        any(_CODE.match(code, aside.end) for aside in found if aside.kind == "block"),
    )
