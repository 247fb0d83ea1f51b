"""Tells a program, however broken, from a report, solver output or code in another language.

The content decides. A file's name only settles the cases in between, such as prose that quotes rules.
"""

import re
from typing import NamedTuple

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake import sniffing
from kato_engine.intake.decoding import decode
from kato_engine.model.rules import Literal, Rule, Statement
from kato_engine.model.skipped import Refusal, SkipKind
from kato_engine.model.submissions import SourceFile
from kato_engine.syntax import PROGRAM_SUFFIXES, ParsedText, parse

EMPTY = Refusal(SkipKind.NO_PROGRAM, "an empty file")
PROSE = Refusal(SkipKind.NO_PROGRAM, "text without a program in it")
SOLVER_OUTPUT = Refusal(SkipKind.NO_PROGRAM, "solver output")
COMMANDS = Refusal(SkipKind.NO_PROGRAM, "a command line")
REPORT = Refusal(SkipKind.REPEATED, "a report or other text that only quotes rules")
OTHER_LANGUAGE = Refusal(SkipKind.OTHER_CODE, "code in another language")
LINK = Refusal(SkipKind.OPAQUE, "a link to a web page, which Kato does not follow")
DAMAGED_DOCUMENT = Refusal(SkipKind.OPAQUE, "an office document that is damaged; ask for a new copy")

_TYPED_ANSWER = lazy_regex(r"(^|/)submission_field\.\w+$")
_COMMAND_LINE = lazy_regex(
    r"^[ \t]*+(?:[$>] *+)?(?:\S*/)?(?:(?:py)?clin\w++|gringo|clasp|lparse|i?dlv\w*+|swipl|python3?|cat)"
    r"(?:\.exe|\.bin)? ++(?![:v] |[:({;|])[^\n]*+",
    re.MULTILINE,
)
_DOCUMENT_NAME = lazy_regex(r"\.(md|rst|tex|org|html?|log|out)$|(readme|report|bericht)[^/]*$", re.IGNORECASE)
_OTHER_CODE_NAME = lazy_regex(
    r"\.(py|ipynb|java|c|cc|cpp|h|js|ts|sh|bat|ps1|json|xml|ya?ml|toml|css|csv|svg)$|makefile$", re.IGNORECASE
)
_OTHER_CODE_LINE = lazy_regex(
    r"^(?:import [\w.]+;?$|from [\w.]+ import |def \w+\(.*:$|#define |#!.*\b(?:python3?|bash|sh)$)",
    re.MULTILINE,
)
_SOLVER_LINE = lazy_regex(
    r"^(?:(?:py)?cl(?:ingo|asp) version |Answer: \d|(?:UN)?SATISFIABLE|OPTIMUM FOUND|Solving\.\.\."
    r"|DLV \[build|DLV \d|Best model:|Cost \(\[Weight|PLAN:|\{[^\n:;]*\} *$"
    r"|-?[a-z]\w*+\([^\sA-Z.]*\)(?: -?[a-z]\w*+\([^\sA-Z.]*\))++ *$)",
    re.MULTILINE,
)
_NECK = lazy_regex(r"(?<![^\s\w)}.]):[-~](?![-)]|\(\s)")
_CODE_START = lazy_regex(
    r"\s*(?:[-~]?[a-z_][\w']*\([^\n]*\)\s*[.,]?\s*$|#(?:show|const|include|m(?:in|ax)imi[sz]e|maxint|hide)\b"
    r"|(?:fluents|actions|always|initially|goal) *:|(?:caused|executable|inertial) |\d* *\{.*\}.*\.\s*$)"
)
_ANY_CODE = lazy_regex(
    r":[-~]|[)}][\w <>=]{0,20}\.|^[ \t]*(?:%|#[a-z]|[-~]?\w+\(|\w+(?: ?[v|;] ?\w+)* ?[.?]"
    r"|(?:fluents|actions|always|initially|goal) *:)",
    re.MULTILINE,
)
_RULE_IN_CODE = lazy_regex(r":-\s*+[a-z][^\n]{0,500}\.")
_MOSTLY = 0.5
_LONGEST_LINK = 400  # characters, with a sentence around it or in a shortcut file
_TELLING_CHARACTERS = 100_000


class Judgement(NamedTuple):
    refusal: Refusal | None = None
    # A report with whole rules in it is read after all where the student handed in no other program.
    last_resort: bool = False


def has_program_name(path: str) -> bool:
    return path.lower().endswith(tuple(PROGRAM_SUFFIXES))


def is_typed_answer(path: str) -> bool:
    """Tells whether this is Blackboard's text box, where students also write covering notes."""
    return _TYPED_ANSWER.search(path) is not None


def might_hold_program(data: bytes) -> bool:
    """Takes a quick look at a file before anything is parsed. A document is not looked into."""
    return bool(data) and not sniffing.document_kind(data) and _ANY_CODE.search(decode(data)) is not None


def may_be_program_file(path: str, data: bytes) -> bool:
    """Tells before parsing whether a file may be a program, or a notebook or script with one.

    A covering note or a report is none, though it has full stops and brackets.
    """
    if not data or sniffing.document_kind(data):
        return False
    text = decode(data)
    if _OTHER_CODE_NAME.search(path):
        return _RULE_IN_CODE.search(text) is not None
    return is_likely_program(path, text) or (_reads_like_code(text) and not _is_named_otherwise(path))


def may_start_program(path: str, head: bytes) -> bool:
    """Tells by its first bytes whether a file that is too large to read may hold a program."""
    text = decode(head)
    if path.lower().endswith(".ipynb") or has_rule_sign(text):
        return True
    return not _SOLVER_LINE.search(text) and (has_program_name(path) or may_be_program_file(path, head))


def has_rule_sign(text: str) -> bool:
    return ":-" in text or ":~" in text


def is_likely_program(path: str, text: str) -> bool:
    """Tells before parsing whether a text may vote on the dialect, which a semicolon in an essay must not."""
    return has_program_name(path) or (has_rule_sign(text) and not _is_named_otherwise(path))


def is_whole_program(text: str) -> bool:
    """Tells whether a solver could run the text as it stands."""
    if "." not in text:
        return False
    parsed = parse(text)
    # Python's `rate = 1.` parses too, as a comparison.
    heads = (s.rule.head[0] if is_fact(s.rule) else None for s in parsed.statements)
    has_more = any(not isinstance(head, Literal) or head.predicate for head in heads)
    return not parsed.problems and (has_more or bool(parsed.directives))


def is_mostly_rules(parsed: ParsedText) -> bool:
    """Tells whether a text has rules beyond facts, which outweigh what could not be parsed."""
    good = sum(statement.span.end - statement.span.start for statement in parsed.statements)
    bad = sum(problem.span.end - problem.span.start for problem in parsed.problems)
    return good * 2 > bad and not all(is_fact(statement.rule) for statement in parsed.statements)


def is_fact(rule: Rule) -> bool:
    return not (rule.body or rule.keyword) and len(rule.head) == 1 and type(rule.head[0]) is Literal


def why_no_program(path: str, text: str) -> Refusal:
    """Says what a text without a program is."""
    if not text.strip():
        return EMPTY
    start = text[:_TELLING_CHARACTERS]
    if _OTHER_CODE_NAME.search(path) or _OTHER_CODE_LINE.search(start):
        return OTHER_LANGUAGE
    if _SOLVER_LINE.search(start):
        return SOLVER_OUTPUT
    return LINK if len(text) < _LONGEST_LINK and re.search("https?://", text) else PROSE


def judge(file: SourceFile) -> Judgement:
    """Decides whether a parsed text counts as a program."""
    text = file.text
    if not file.problems and (file.statements or file.directives or file.comments):
        is_heading = _is_named_otherwise(file.path) and not file.statements
        return Judgement(why_no_program(file.path, text) if is_heading else None)
    if _COMMAND_LINE.search(text) and not _ANY_CODE.search(
        re.sub(r"(?m)^[%#] .*", "", _COMMAND_LINE.sub("", text))
    ):
        is_script = _OTHER_CODE_NAME.search(file.path) or _OTHER_CODE_LINE.search(text)
        return Judgement(
            OTHER_LANGUAGE if is_script else SOLVER_OUTPUT if _SOLVER_LINE.search(text) else COMMANDS
        )
    parsed = [s for s in file.statements if not is_bare_word(s, text)]
    rules = sum(bool(s.rule.body or s.rule.keyword) for s in parsed)
    code = sum(
        span.end - span.start for span in (*(s.span for s in parsed), *(d.span for d in file.directives))
    )
    is_other_code = _OTHER_CODE_NAME.search(file.path) or _OTHER_CODE_LINE.search(text)
    if is_other_code and not rules and not has_program_name(file.path):
        return Judgement(OTHER_LANGUAGE)
    has_output = _SOLVER_LINE.search(text) is not None
    broken_code, other = broken_characters(file, has_output)
    if _is_named_otherwise(file.path):
        if parsed and code > _MOSTLY * (code + broken_code + other):
            return Judgement()
        if rules and not is_other_code:
            return Judgement(REPORT, last_resort=True)
        return Judgement(why_no_program(file.path, text), last_resort=rules > 2)
    code += broken_code
    if code > _MOSTLY * (code + other):
        return Judgement()
    if has_program_name(file.path):
        is_broken_program = code or (not has_output and _reads_like_code(text))
        return Judgement(None if is_broken_program else why_no_program(file.path, text))
    if rules > 2 or (rules and has_output) or (parsed and code * 4 > other):
        return Judgement()
    return Judgement(REPORT, last_resort=True) if rules else Judgement(why_no_program(file.path, text))


def is_bare_word(statement: Statement, text: str) -> bool:
    """Tells a fact of one word, which proves nothing: the last word of a sentence parses as one."""
    return text[statement.span.start : statement.span.end - 1].strip().isidentifier()


def _is_named_otherwise(path: str) -> bool:
    return not has_program_name(path) and bool(_DOCUMENT_NAME.search(path) or _OTHER_CODE_NAME.search(path))


def _reads_like_code(text: str) -> bool:
    return re.search(r"\w\(|:[-~]|^\s*(%|[a-z]\w*( [v|] \w+)*\.\s*$)", text, re.MULTILINE) is not None


def broken_characters(file: SourceFile, has_output: bool) -> tuple[int, int]:
    """Counts the characters that could not be parsed: those that look like code, and the others."""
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
