"""Picks the lines of a program out of a report, and empties all others."""

import re
from collections.abc import Iterator, Sequence

from kato_engine.intake.containers import host_languages

_KEYWORD = (
    "(?:not|non|v|is|mod|rem|div|xor|caused|executable|nonexecutable|inertial|default|total|forbidden|"
    r"requires|if|after|where|costs|dynamic|discontiguous|table)\b"
)
_STRING_OR_COMMENT = re.compile(r""""[^"\n]*+"|(?<!\w)'[^'\n]*+'|%\*.*?\*%|/\*.*?\*/|%.*+|/\*.*+""")
_BLOCK_OPENER = re.compile(r"\s*+(?:%\*(?![*%=-])|/\*)")
# No statement has two words side by side, unless one is a keyword.
_TWO_WORDS = re.compile(rf"(?:(?<![\w#'&])(?!{_KEYWORD})\w++|\))[ \t]++(?!{_KEYWORD})\w")
_NECK = re.compile(r":[-~](?![-)])|-->")
_STARTS_STATEMENT = re.compile(
    r"\s*+(?::[-~]|\?-|#[a-z]|[-~&]?[^\W\d][\w']*+\(|(?:[\w+*/()-]++\s*+(?:[<=]++\s*+)?)?\{"
    r"|[-~]?[^\W\d][\w']*+\s*+(?::[-~]|-->)|[-~]?[a-z_][\w']*+\s*+(?:[;|]|v\s|\.(?:\s|$)|\{|\(.*\)\s*+(?:\.|:-))"
    r"|(?:caused|(?:non)?executable|inertial|forbidden|total)\s++-?\w++\s*+(?:[(.]|if\b|after\b)|noConcurrency)"
)
_SECTION = re.compile(r"\s*+(?:fluents|actions|always|initially|goal)\s*+:(?![-~])")
_DIRECTIVE = re.compile(
    r"\s*+#(?:show|hide|const|maxint|program|external|defined|heuristic|edge|project|include)\b"
)
_ENDS_STATEMENT = re.compile(r"(?:(?<!\.)\.(?:\s*+\[[^\[\]]*+\])?|\?(?:\s*+\(\d++\))?)\s*+$")
_WEIGHT = re.compile(r"\s*+\[[^\[\]]*+\]\s*+$")
_BARE_WORD = re.compile(r"\s*+\w++\s*+\.\s*+")
_SENTENCE_AFTER = re.compile(r"(?<=[\w)}]\.)\s++(?=[^\W\d]++ [^\W\d]++ \w|//|\(\w++ \w|- \w)")
_LEAD = re.compile(r"\s*+(?:(?:>\s?)++|[-*+•◦▪]\s++|\(?\w{1,2}[.)]\s++|[A-Z][\w ]{0,40}+:\s++)")
_LINE_NUMBER = re.compile(r"\s*+(\d{1,4}+)(?:[.:]?\s|$)")
_INLINE_CODE = re.compile(r"`([^`]*+)`")
_FENCE = re.compile(r"(?P<lead>[\s>]*+)(?P<fence>`{3,}+|~{3,}+)\s*+\{?\.?(?P<language>[\w+]*+)[^`]*+$")
_SPACED_SIGN = re.compile(r"(?<=:) (?=[-~]\s)|(?<=\d\.) (?=\. ?\w)")  # as a typesetter spreads them
_LONGEST_LINE = 20_000


def program_in(text: str) -> str:
    """Gives the program in prose or Markdown, on the lines where it stands."""
    lines = text.split("\n")
    kept = _program_lines(list(_without_fences(lines)))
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


def _without_fences(lines: list[str]) -> Iterator[str]:
    """Empties Markdown's fences, and leaves of a block in a host language only the rules in its strings."""
    index = 0
    while index < len(lines):
        opener = _FENCE.match(lines[index])
        if not opener:
            yield lines[index]
            index += 1
            continue
        closers = (
            at for at in range(index + 1, len(lines)) if lines[at].lstrip(" \t>").startswith(opener["fence"])
        )
        end = next(closers, len(lines))
        block = [line.removeprefix(opener["lead"]) for line in lines[index + 1 : end]]
        language = host_languages.language_named(opener["language"])
        # Students label ASP as Python or C to get colours, so a block without such strings stays.
        if language and (rules := host_languages.program_in("\n".join(block), language)):
            block = (rules.split("\n") + [""] * len(block))[: len(block)]
        yield from ["", *block, ""][: len(lines) - index]
        index = end + 1


def _inline_rules(line: str) -> str:
    quoted = (code.strip() for code in _INLINE_CODE.findall(line))
    return " ".join(code for code in quoted if _NECK.search(code) and _ENDS_STATEMENT.search(code))


def _code_of(line: str) -> str:
    """Blanks the comments of a line and the inside of its strings, and keeps its length."""
    return _STRING_OR_COMMENT.sub(lambda found: ("_" if found[0][0] in "\"'" else " ") * len(found[0]), line)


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


def _program_lines(lines: list[str]) -> list[str]:
    lines = _without_line_numbers(lines)
    kept = [""] * len(lines)
    statement: dict[int, str] = {}  # the lines of the one that is open
    comments: dict[int, str] = {}  # those since the last line of code or prose
    is_rule = after_code = in_sentence = False
    closer = ""
    for at, line in enumerate(lines):
        if closer or _BLOCK_OPENER.match(line):
            closer = closer or line.lstrip()[1::-1]
            if any(closer in later for later in lines[at : at + 100]) and closer not in line:
                comments[at] = line
                continue
            if closer in line and not _BLOCK_OPENER.match(line):
                comments[at], closer = line, ""
                continue
            closer = ""
        code = _code_of(line[:_LONGEST_LINE]) + line[_LONGEST_LINE:]
        if not code.strip():
            comments[at] = line
            in_sentence = False
            continue
        if statement and _continues(code, is_rule):
            own = line
        elif after_code and _WEIGHT.match(code):
            kept[at] = line
            continue
        elif statement and is_rule and not _statement_start(line):
            continue  # such as the number or heading of a page
        else:
            own = "" if in_sentence and _BARE_WORD.fullmatch(code) else _statement_start(line)
            statement, is_rule = statement if is_rule else {}, False
        if not own:
            _keep(kept, comments if after_code else {})
            comments, after_code, in_sentence = {}, False, not code.rstrip().endswith((".", ":", "!", "?"))
            continue
        if sentence := _SENTENCE_AFTER.search(_code_of(own)):
            own = own[: sentence.start()]
        code = _code_of(own)
        statement |= comments | {at: own}
        comments, is_rule, in_sentence = {}, is_rule or _NECK.search(code) is not None, False
        if _ENDS_STATEMENT.search(code) or _SECTION.fullmatch(code.rstrip()):
            _keep(kept, statement)
            statement, is_rule, after_code = {}, False, True
    _keep(kept, (statement if is_rule else {}) | (comments if after_code else {}))
    return kept


def _keep(kept: list[str], lines: dict[int, str]) -> None:
    for at, line in lines.items():
        kept[at] = line.rstrip()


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
        code = _code_of(own[:_LONGEST_LINE])
        if _SECTION.match(code) or _DIRECTIVE.match(code):
            return own
        head = _SENTENCE_AFTER.split(_NECK.split(code, 1)[0], 1)[0]
        if _STARTS_STATEMENT.match(code) and not _TWO_WORDS.search(head):
            return own
    return ""
