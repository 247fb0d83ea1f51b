"""Picks the lines of a program out of a report, and empties all others."""

import re
from collections.abc import Sequence

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.classifying import is_whole_program
from kato_engine.intake.containers import host_languages

_KEYWORD = (
    "(?:not|non|v|is|mod|rem|div|xor|caused|executable|nonexecutable|inertial|default|total|forbidden|"
    r"requires|if|after|where|costs|dynamic|discontiguous|table)\b"
)
_STRING_OR_COMMENT = lazy_regex(r""""[^"\n]*+"|(?<!\w)'[^'\n]*+'|%\*.*?\*%|/\*.*?\*/|%.*+|/\*.*+""")
_BLOCK_OPENER = lazy_regex(r"\s*+(%\*(?![*%=-])|/\*)")
# No statement has two words side by side, unless one is a keyword.
_TWO_WORDS = lazy_regex(
    rf"(?<![\w#'&])(?!{_KEYWORD})\w++[ \t]++(?!{_KEYWORD})\w"
    r"|\)[ \t]++(?!(?:v|if|after|requires|costs|where|mod)\b)\w"
)
_NECK = lazy_regex(r":[-~](?![-)])|-->")
_STARTS_STATEMENT = lazy_regex(
    r"""\s*+(?: :[-~] | \?- | \#[a-z]
    | (?:not\s++)?[-~&]?[^\W\d][\w']*+(?:\(|\s*+(?::[-~]|-->))
    | (?![-*+]\s|\(?\w{1,2}\)\s)(?:[\w+*/()-]++\s*+(?:[<=]++\s*+)?)?\{           # a choice, after no bullet
    | [-~]?[a-z_][\w']*+\s*+(?:[;|] | v\s | \.(?:\s|$) | \([^:]*+:-)
    | [a-z]\w*+\ \([a-z0-9]\w*+(?:,\ ?\w++)++\)\.\s*+$                            # as typeset: p (a, b).
    | (?:caused|(?:non)?executable|inertial|forbidden|total)\s++-?\w++\s*+(?:[(.]|if\b|after\b)
    | noConcurrency )""",
    re.VERBOSE,
)
_SECTION = lazy_regex(r"\s*+(?:fluents|actions|always|initially|goal)\s*+:(?![-~])")
_DIRECTIVE = lazy_regex(
    r"\s*+#(?:show|hide|const|maxint|program|external|defined|heuristic|edge|project|include)\b"
)
_ENDS_STATEMENT = lazy_regex(r"(?:(?<!\.)\.(?:\s*+\[[^\[\]]*+\])?|\?(?:\s*+\(\d++\))?)\s*+$")
_WEIGHT = lazy_regex(r"\s*+\[[^\[\]]*+\]\s*+$")
_BARE_WORD = lazy_regex(r"\s*+\w++\s*+\.\s*+")
_SENTENCE_AFTER = lazy_regex(r"(?<=[\w)}]\.)\s++(?=[^\W\d]++ [^\W\d]++ \w|//|\(\w++ \w|- \w)")
_LEAD = lazy_regex(r"\s*+(?:(?:>\s?)++|[-*+•◦▪]\s++|\(?\w{1,2}[.)]\s++|[A-Z][\w ]{0,40}+:\s++)")
_QUOTE_MARK = lazy_regex(r"(?:> ?)++")
_LINE_NUMBER = lazy_regex(r"\s*+(\d{1,4}+)(?:[.:]?\s|$)")
_INLINE_CODE = lazy_regex(r"`([^`]*+)`")
_FENCE = lazy_regex(r"(?P<lead>[\s>]*+)(?P<fence>`{3,}+|~{3,}+)\s*+\{?\.?(?P<language>[\w+]*+)[^`]*+$")
_SPACED_SIGN = lazy_regex(r"(?<=:) (?=[-~]\s)|(?<=\d\.) (?=\. ?\w)")  # as a typesetter spreads them
_LONGEST_COMMENT = 100  # lines


def program_in(text: str) -> str:
    """Gives the program in prose or Markdown, on the lines where it stands."""
    lines = text.split("\n")
    in_blocks = _take_blocks(lines)
    lines = _without_quote_marks(lines)
    kept = [in_blocks.get(at, line) for at, line in enumerate(_program_lines(lines))]
    if not any(_NECK.search(line) for line in kept):
        kept = [own or _inline_rules(line) for own, line in zip(kept, lines, strict=True)]
    return _joined(kept)


def programs_on_pages(pages: Sequence[str]) -> list[str]:
    """Gives the program on each page. A statement that runs over a page's end stays with its start."""
    lengths = [page.count("\n") + 1 for page in pages]
    kept = _program_lines(_SPACED_SIGN.sub("", "\n".join(pages)).split("\n"))
    programs, start = [], 0
    for length in lengths:
        lines, start = kept[start : start + length], start + length
        last = next(filter(str.strip, map(_code_of, reversed(lines))), ".")
        for index in range(start, min(start + 30, len(kept))):
            if _ENDS_STATEMENT.search(last) or _WEIGHT.match(last):
                break
            if kept[index]:
                lines.append(kept[index])
                last, kept[index] = _code_of(kept[index]), ""
        programs.append(_joined(lines))
    return programs


def _joined(lines: Sequence[str]) -> str:
    text = "\n".join(lines).rstrip()
    return text + "\n" if text else ""


def _take_blocks(lines: list[str]) -> dict[int, str]:
    """Takes Markdown's fences out of the lines, and the blocks that are plainly programs.

    Gives the program by line. Other blocks, such as a program with pasted output, stay among the prose.
    """
    program: dict[int, str] = {}
    start = 0
    while start < len(lines):
        if not (opener := _FENCE.match(lines[start])):
            start += 1
            continue
        closers = (
            at for at in range(start + 1, len(lines)) if lines[at].lstrip(" \t>").startswith(opener["fence"])
        )
        end = next(closers, len(lines))
        block = [line.removeprefix(opener["lead"]) for line in lines[start + 1 : end]]
        code, language = "\n".join(block), host_languages.language_named(opener["language"])
        # Students label ASP as Python or C to get colours, so the label alone does not decide.
        if not is_whole_program(code):
            code = host_languages.program_in(code, language) if language else ""
        if code:
            program |= dict(enumerate(code.rstrip().split("\n"), start + 1))
        lines[start : end + 1] = ["", *([""] * len(block) if code else block), ""][: len(lines) - start]
        start = end + 1
    return program


def _inline_rules(line: str) -> str:
    quoted = (code.strip() for code in _INLINE_CODE.findall(line))
    return " ".join(code for code in quoted if _NECK.search(code) and _ENDS_STATEMENT.search(code))


def _code_of(line: str) -> str:
    """Blanks the comments of a line and the inside of its strings, and keeps its length."""
    return _STRING_OR_COMMENT.sub(lambda found: ("_" if found[0][0] in "\"'" else " ") * len(found[0]), line)


def _without_quote_marks(lines: list[str]) -> list[str]:
    """Takes `>` off the lines of a quotation. On a single line, it may be a comparison."""
    marks = [_QUOTE_MARK.match(line) for line in lines]
    return [
        line[mark.end() :] if mark and above else line
        for line, mark, above in zip(lines, marks, [None, *marks], strict=False)
    ]


def _without_line_numbers(lines: list[str]) -> list[str]:
    """Takes off the numbers of a listing. Those count up, which the bounds of `1 { a } 1.` rarely do."""
    numbers = [(at, found) for at, line in enumerate(lines) if (found := _LINE_NUMBER.match(line))]
    bare, run = list(lines), numbers[:1]
    for entry in [*numbers[1:], None]:
        if entry and 0 < int(entry[1][1]) - int(run[-1][1][1]) <= 3 and entry[0] - run[-1][0] <= 3:
            run.append(entry)
            continue
        rests = [lines[at][found.end() :] for at, found in run]
        if len(run) > 1 and sum(rest.lstrip().startswith(("{", "<", "=")) for rest in rests) < len(run):
            for (at, _), rest in zip(run, rests, strict=True):
                bare[at] = rest
        run = [entry] if entry else []
    return bare


def _block_comment_lines(lines: list[str]) -> set[int]:
    """Finds the lines of the comments that span several, whose words would otherwise pass for prose."""
    found: set[int] = set()
    for start, line in enumerate(lines):
        if start not in found and (opener := _BLOCK_OPENER.match(line)):
            closer = opener[1][::-1]
            following = enumerate(lines[start : start + _LONGEST_COMMENT], start)
            end = next((at for at, later in following if closer in later), start)
            found.update(range(start, end + 1) if end > start else ())
    return found


def _program_lines(lines: list[str]) -> list[str]:
    lines = _without_line_numbers(lines)
    in_comment = _block_comment_lines(lines)
    picker = _Picker()
    for at, line in enumerate(lines):
        picker.add(at, line, "" if at in in_comment else _code_of(line))
    kept = picker.finish()
    return [kept.get(at, "").rstrip() for at in range(len(lines))]


class _Picker:
    """Goes through the lines in order, and keeps whole statements with the comments next to them."""

    def __init__(self) -> None:
        self._kept: dict[int, str] = {}
        self._statement: dict[int, str] = {}  # the lines of the one that has not ended yet
        self._is_rule = False  # it has a neck, so it is kept even if it never ends
        self._doubtful: dict[int, str] = {}  # comments and lone words, which count only next to code
        self._after_code = self._in_sentence = False

    def add(self, at: int, line: str, code: str) -> None:
        if not code.strip():
            self._doubtful[at], self._in_sentence = line, False
        elif self._statement and _continues(code, self._is_rule):
            self._add_code(at, line)
        elif self._after_code and _WEIGHT.match(code):
            self._kept[at] = line
        elif _BARE_WORD.fullmatch(code) and not self._in_sentence and code.islower():
            self._doubtful[at] = line
        elif start := _statement_start(line):
            if not self._is_rule:
                self._statement = {}
            self._add_code(at, start)
        elif not self._is_rule:  # within a rule, such a line is the number or heading of a page
            self._end_code()
            self._in_sentence = not code.rstrip().endswith((".", ":", "!", "?"))

    def finish(self) -> dict[int, str]:
        self._end_code()
        return self._kept

    def _add_code(self, at: int, line: str) -> None:
        code = _code_of(line)
        if sentence := _SENTENCE_AFTER.search(code):
            line, code = line[: sentence.start()], code[: sentence.start()]
        self._statement |= self._doubtful | {at: line}
        self._doubtful, self._in_sentence = {}, False
        self._is_rule = self._is_rule or _NECK.search(code) is not None
        if _ENDS_STATEMENT.search(code[-200:]) or _SECTION.fullmatch(code.rstrip()):
            self._kept |= self._statement
            self._statement, self._is_rule, self._after_code = {}, False, True

    def _end_code(self) -> None:
        self._kept |= (self._statement if self._is_rule else {}) | (
            self._doubtful if self._after_code else {}
        )
        self._statement, self._doubtful, self._after_code = {}, {}, False


def _continues(code: str, is_rule: bool) -> bool:
    if code.strip().isdigit():
        return False
    return not _TWO_WORDS.search(code) or (is_rule and re.search(r"\w\(|[=<>{}]", code) is not None)


def _statement_start(line: str) -> str:
    """Gives the line from where a statement starts, which may be after a bullet or a label; else nothing."""
    lead = _LEAD.match(line)
    for own in (line, line[lead.end() :]) if lead else (line,):
        if (quoted := _INLINE_CODE.fullmatch(own.strip())) is not None:
            own = quoted[1]
        code = _code_of(own)
        if _SECTION.match(code) or _DIRECTIVE.match(code):
            return own
        head = _SENTENCE_AFTER.split(_NECK.split(code, 1)[0], 1)[0]
        if _STARTS_STATEMENT.match(code) and not _TWO_WORDS.search(head) and not _BARE_WORD.fullmatch(head):
            return own
    return ""
