"""Tells a program, however broken, from a report, solver output or code in another language.

The content decides. A file's name only settles the cases in between, such as prose that quotes rules.
"""

import re
from typing import NamedTuple

from kato_engine.model.rules import Statement
from kato_engine.model.submissions import SourceFile

EMPTY = "an empty file"
PROSE = "text without a program in it"
REPORT = "a report or other text that only quotes rules"
SOLVER_OUTPUT = "solver output"
OTHER_LANGUAGE = "code in another language"

_PROGRAM_NAME = re.compile(r"\.(lp|lp4|asp|dl|dlv2?|cl|clingo|gringo|plan|hyp|obs)$", re.IGNORECASE)
_DOCUMENT_NAME = re.compile(r"\.(md|rst|tex|org|html?|log|out)$|(readme|report|bericht)[^/]*$", re.IGNORECASE)
_OTHER_CODE_NAME = re.compile(
    r"\.(py|ipynb|java|c|cc|cpp|h|js|ts|sh|bat|ps1|json|xml|ya?ml|toml|css|csv|svg)$|makefile$", re.IGNORECASE
)
_OTHER_CODE_LINE = re.compile(
    r"^(?:import [\w.]+;?$|from [\w.]+ import |def \w+\(.*:$|#define |#!.*\b(?:python3?|bash|sh)$)",
    re.MULTILINE,
)
_SOLVER_LINE = re.compile(
    r"^(?:(?:py)?cl(?:ingo|asp) version |Answer: \d|(?:UN)?SATISFIABLE|OPTIMUM FOUND|Solving\.\.\."
    r"|DLV \[build|DLV \d|Best model:|Cost \(\[Weight|PLAN:|\{[^\n:;]*\} *$"
    r"|-?[a-z]\w*+\([^\sA-Z.]*\)(?: -?[a-z]\w*+\([^\sA-Z.]*\))++ *$)",
    re.MULTILINE,
)
_NECK = re.compile(r"(?<![^\s\w)}.]):[-~](?![-)]|\(\s)")
_CODE_START = re.compile(
    r"\s*(?:[-~]?[a-z_][\w']*\([^\n]*\)\s*[.,]?\s*$|#(?:show|const|include|m(?:in|ax)imi[sz]e|maxint|hide)\b"
    r"|(?:fluents|actions|always|initially|goal) *:|(?:caused|executable|inertial) |\d* *\{.*\}.*\.\s*$)"
)
_ANY_CODE = re.compile(
    r":[-~]|[)}][\w <>=]{0,20}\.|^[ \t]*(?:%|#[a-z]|[-~]?\w+\(|\w+(?: ?[v|;] ?\w+)* ?[.?]"
    r"|(?:fluents|actions|always|initially|goal) *:)",
    re.MULTILINE,
)
_MOSTLY = 0.5
_TELLING_CHARACTERS = 100_000


class Judgement(NamedTuple):
    refusal: str = ""
    # A report with whole rules in it is read after all where the student handed in nothing else.
    last_resort: bool = False


def might_hold_rules(text: str) -> bool:
    """A quick look, for use before anything is parsed."""
    return _ANY_CODE.search(text) is not None


def has_rule_sign(text: str) -> bool:
    return ":-" in text or ":~" in text


def is_likely_program(path: str, text: str) -> bool:
    """Before parsing. A semicolon in an essay must not count as a mark of clingo."""
    return bool(_PROGRAM_NAME.search(path)) or (has_rule_sign(text) and not _is_named_otherwise(path))


def may_be_program(path: str, text: str) -> bool:
    """Before parsing. A covering note or a script is none, though it has full stops and brackets."""
    return is_likely_program(path, text) or (_reads_like_code(text) and not _is_named_otherwise(path))


def why_no_program(path: str, text: str) -> str:
    if not text.strip():
        return EMPTY
    start = text[:_TELLING_CHARACTERS]
    if _OTHER_CODE_NAME.search(path) or _OTHER_CODE_LINE.search(start):
        return OTHER_LANGUAGE
    return SOLVER_OUTPUT if _SOLVER_LINE.search(start) else PROSE


def judge(file: SourceFile) -> Judgement:
    text = file.text
    if not file.problems and (file.statements or file.directives or file.comments):
        is_heading = _is_named_otherwise(file.path) and not file.statements
        return Judgement(why_no_program(file.path, text) if is_heading else "")
    parsed = [s for s in file.statements if not is_bare_word(s, text)]
    rules = sum(bool(s.rule.body or s.rule.keyword) for s in parsed)
    code = sum(
        span.end - span.start for span in (*(s.span for s in parsed), *(d.span for d in file.directives))
    )
    is_other_code = _OTHER_CODE_NAME.search(file.path) or _OTHER_CODE_LINE.search(text)
    if is_other_code and not rules and not _PROGRAM_NAME.search(file.path):
        return Judgement(OTHER_LANGUAGE)
    has_output = _SOLVER_LINE.search(text) is not None
    broken_code, other = _broken_characters(file, has_output)
    if _is_named_otherwise(file.path):
        if parsed and code > _MOSTLY * (code + broken_code + other):
            return Judgement()
        if rules and not is_other_code:
            return Judgement(REPORT, last_resort=True)
        return Judgement(why_no_program(file.path, text), last_resort=rules > 2)
    code += broken_code
    if code > _MOSTLY * (code + other):
        return Judgement()
    if _PROGRAM_NAME.search(file.path):
        is_broken_program = code or (not has_output and _reads_like_code(text))
        return Judgement("" if is_broken_program else why_no_program(file.path, text))
    if rules > 2 or (rules and has_output) or (parsed and code * 4 > other):
        return Judgement()
    return Judgement(REPORT, last_resort=True) if rules else Judgement(why_no_program(file.path, text))


def is_bare_word(statement: Statement, text: str) -> bool:
    """A sentence's last word parses as a fact, so such facts prove nothing."""
    return text[statement.span.start : statement.span.end - 1].strip().isidentifier()


def _is_named_otherwise(path: str) -> bool:
    return not _PROGRAM_NAME.search(path) and bool(
        _DOCUMENT_NAME.search(path) or _OTHER_CODE_NAME.search(path)
    )


def _reads_like_code(text: str) -> bool:
    return re.search(r"\w\(|:[-~]|^\s*(%|[a-z]\w*( [v|] \w+)*\.\s*$)", text, re.MULTILINE) is not None


def _broken_characters(file: SourceFile, has_output: bool) -> tuple[int, int]:
    """How much of what could not be parsed looks like code, and how much does not."""
    code = other = 0
    for problem in file.problems:
        for line in file.text[problem.span.start : problem.span.end].split("\n"):
            line = line.partition("%")[0][:1000]
            # An answer set looks like facts without their full stops.
            if _NECK.search(line) or (not has_output and _CODE_START.match(line)):
                code += len(line)
            else:
                other += len(line.strip())
    return code, other
