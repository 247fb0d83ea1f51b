"""Finds the rules in the strings of a program in Python, Java, C and similar languages.

It only scans for strings and comments, so code that does not compile is read too.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.classifying import has_rule_sign, is_mostly_rules
from kato_engine.syntax import parse

# No string opens after a backslash, or a line of \" would be searched to its end again and again.
_DOUBLE = r'(?<!\\)"(?:[^"\\\n]|\\.)*+"'
_SINGLE = r"(?<!\\)'(?:[^'\\\n]|\\.)*+'"
_LONG = r'(?<!\\)"(?:[^"\\]|\\.)*+"'  # it may span lines
_TRIPLE = r'"""(?:[^"\\]|\\.|"(?!""))*+(?:"""|\\?\Z)'
_C_COMMENT = r"//[^\n]*+|/\*.*?(?:\*/|\Z)"


class Language(NamedTuple):
    names: tuple[str, ...]  # suffixes, and labels of Markdown's fences
    comment: str
    # Each form of a string has a group that holds it with its quotes, or else one named raw*.
    string: str


PYTHON = Language(
    ("py", "pyw", "python", "python2", "python3", "ipython"),
    r"#[^\n]*+",
    rf"(?:(?<!\w)(?P<prefix>[rRbBuUfF]{{1,2}}))?(?P<quoted>{_TRIPLE}|{_TRIPLE.replace(chr(34), chr(39))}"
    rf"|{_DOUBLE}|{_SINGLE})",
)
C_FAMILY = Language(
    (
        *("c", "h", "cc", "cpp", "cxx", "hpp", "c++", "java", "kt", "kotlin", "scala", "groovy", "cs"),
        *("csharp", "js", "mjs", "javascript", "ts", "typescript", "go", "rs", "rust", "swift", "php"),
    ),
    _C_COMMENT,
    r'\bR"(?P<mark>\w{0,16})\((?P<raw>.*?)(?:\)(?P=mark)"|\Z)|\br(?P<marks>#++)"(?P<raw2>.*?)(?:"(?P=marks)|\Z)'
    r'|@"(?P<raw3>[^"]*+)"'
    rf"|(?P<prefix>\$)?(?P<quoted>{_TRIPLE}|{_LONG}|{_SINGLE}|(?<!\\)`(?:[^`\\]|\\.)*+`)",
)
LUA = Language(
    ("lua",),
    r"--\[\[.*?(?:\]\]|\Z)|--[^\n]*+",
    rf"\[(?P<mark>=*+)\[(?P<raw>.*?)(?:\](?P=mark)\]|\Z)|(?P<quoted>{_DOUBLE}|{_SINGLE})",
)
SHELL = Language(
    ("sh", "bash", "zsh", "shell", "rb", "ruby", "r", "jl", "julia"),
    r"(?<![^\s])#[^\n]*+",
    r"""<<[-~]? ?['"]?(?P<mark>\w++)['"]?[^\n]*+(?P<raw>\n.*?)(?:^[ \t]*+(?P=mark)$|\Z)"""
    rf"""|(?P<quoted>{_TRIPLE}|{_LONG}|'[^']*+')""",
)
_LANGUAGES = {name: language for language in (PYTHON, C_FAMILY, LUA, SHELL) for name in language.names}

# Stand-ins while strings are put together. The first is a line end that is none in the file.
_BREAK, _HOLE, _HOLE_END = "\ue000", "\ue001", "\ue002"
_ESCAPE = lazy_regex(r"\\(u[0-9a-fA-F]{4}|.)", re.DOTALL)
_ESCAPES = {"n": _BREAK, "r": "", "t": " ", "\n": "\n", **{same: same for same in "\\\"'`"}}
_BRACES = lazy_regex(r"\{\{|\}\}|\{([^{}\n]*+)\}")
_DOLLAR = lazy_regex(r"\$\{([^{}\n]*+)\}|\$([A-Za-z_]\w*+|\d)")
_PERCENT = lazy_regex(r"%%|%n\b|%(?:\((\w++)\))?l?[sdir]")
_FORMATTED_BEFORE = lazy_regex(r"(?:[fF]ormat!?|printf|Sprintf)\s*+\((?:[\w\s]++,)*+\s*+$")
_FORMATTED_AFTER = lazy_regex(r"[\s)]*+(?:(?P<braces>\.\s*+format\()|%|\.formatted\(|:format\()")
_SIDE_BY_SIDE = lazy_regex(r"[\s\\]*+(?:(?:\+|\.\.?|<<)[\s\\]*+(?:(?:std::)?endl\s*+<<\s*+)?)?")
_AROUND_VALUE = lazy_regex(
    r"\s*+(?:\+|\.\.|<<)([^;=]{1,200})(?:\+|\.\.|<<)[\s\\]*+|\)\.append\(([^;]{1,200})\)\.append\("
)
_VALUE_BEFORE = lazy_regex(r"([\w.]++[\])]?)\s*+\+\s*+$")
_KEY = lazy_regex(r"[\w\])]\[$")
_STARTS_STATEMENT = lazy_regex(
    rf"[\s{_BREAK}]*+(?:[%{_HOLE}#{{]|:[-~]|[-~&]?[a-z_][\w']*+\s*+(?:[(.;|:{{]|v\s|$)|\w++\s*+[{{<=])"
)
_ENDS_STATEMENT = lazy_regex(rf"(?:\.(?:\s*+\[[^\[\]]*+\])?)[\s{_BREAK}]*+$")
_STRING_OR_COMMENT = lazy_regex(rf'"[^"\n{_BREAK}]*+"|(%\*.*?(?:\*%|\Z)|%[^\n{_BREAK}]*+)', re.DOTALL)
_LONE_HOLE = lazy_regex(
    rf"(^|[\n{_BREAK}]|\.\s)[ \t]*+(?:{_HOLE}\w*+{_HOLE_END}[ \t]*+)++(?=$|[\n{_BREAK}]|(?<=\s)[a-z#%])"
)
_MESSAGE = lazy_regex(
    r"\b(?:print\w*+|log\w*+(?:\.\w++)?|warn\w*+|exit|input) ?\(|\b(?:raise|throw|assert|echo|help=)"
)
_GIVEN_TO_SOLVER = lazy_regex(
    r"(?:\.add\(|\]\s*+,)\s*+$|parse_(?:string|program)\(\s*+$|(?:pro?g(?:ram)?|rules|encoding|facts)\w*+\s*+\+?=\s*+$",
    re.I,
)
_MOST_JOINED = 40
_GOES_ON = lazy_regex(r"\+=|\.=|append\(|write\w*+\(|<<")
_SIGN_OF_CODE = lazy_regex(r":[-~]|\w\(|\{(?!\w*+\})|\}\s*+[\d=<]|#[a-z]{4}|\b(?:fluents|goal):")
_MOST_TRIES = 2000


class _String(NamedTuple):
    line: int  # counted from 0
    text: str
    before: str  # the code since the last string
    in_message: bool  # its line prints, logs or raises
    joined: bool  # it goes on the last one within one expression


def language_named(name: str) -> Language | None:
    return _LANGUAGES.get(name.lower())


def program_in(code: str, language: Language) -> str:
    """Gives the rules in the code's strings, on the lines where they stand. Other strings are left out."""
    if "." not in code:
        return ""
    lines: dict[int, str] = {}
    for run in _programs(_strings(code, language)):
        for number, piece in enumerate(_laid_out(run).split("\n"), run[0].line):
            lines[number] = f"{lines[number]}{_BREAK}{piece}" if number in lines else piece
    text = "\n".join(_one_line(lines.get(number, "")) for number in range(max(lines, default=-1) + 1))
    return text.rstrip() + "\n" if text.strip() else ""


def _programs(strings: Iterable[_String]) -> Iterator[list[_String]]:
    """Yields the runs of strings that are rules: a whole chain where it parses, else its statements."""
    chains: list[list[_String]] = []
    for string in strings:
        # Items of a list go on, but an argument such as "base" is no start of a rule.
        is_next_item = chains and string.before.strip() == "," and re.search(r"\W", chains[-1][-1].text)
        if is_next_item:
            chains[-1].append(string._replace(text=_BREAK + string.text))
        elif chains and (string.joined or _GOES_ON.search(string.before[-80:])):
            chains[-1].append(string)
        else:
            chains.append([string])
    tries = 0
    for chain in chains:
        if len(chain) > 1 and tries < _MOST_TRIES and _is_program(chain, is_strict=True):
            yield chain
            continue
        index = 0
        while index < len(chain) and tries < _MOST_TRIES:
            run = _statement_from(chain, index)
            if run and _is_program(run, is_strict=False):
                yield run
                index += len(run)
            else:
                tries, index = tries + (len(chain) > 1 or bool(run)), index + 1


@cache
def _scanner(language: Language) -> re.Pattern[str]:
    return re.compile(rf"(?P<comment>{language.comment})|{language.string}", re.DOTALL | re.MULTILINE)


def _strings(code: str, language: Language) -> Iterator[_String]:
    """Yields each string with its escapes resolved, except documentation and the keys of look-ups."""
    before, position, line, depth = "", 0, 0, 0
    uses_docstring = re.search(r"\.add\([^\n]{0,80}__doc__", code) is not None
    for found in _scanner(language).finditer(code):
        between = code[position : found.start()]
        depth = max(depth + sum(map(between.count, "([{")) - sum(map(between.count, ")]}")), 0)
        before = (before + between)[-400:]
        line += between.count("\n")
        first_line, position = line, found.end()
        line += found[0].count("\n")
        if found["comment"]:
            continue
        if _KEY.search(before[-2:]) and "\n" not in found[0] and code.startswith("]", position):
            continue
        lead = code[max(found.start() - 200, 0) : found.start()]
        starts_line = not lead.rpartition("\n")[2].strip() and not lead.rstrip().endswith("\\")
        is_docstring = language is PYTHON and starts_line and not depth
        if not is_docstring or uses_docstring:
            text = _with_holes(found, before, code[position : position + 100], language)
            is_side_by_side = _SIDE_BY_SIDE.fullmatch(before)
            if value := None if is_side_by_side else _AROUND_VALUE.fullmatch(before):
                text = _hole(value[1] or value[2]) + text
            elif text.startswith("(") and (value := _VALUE_BEFORE.search(before[-80:])):
                text = _hole(value[1]) + text
            in_message = _MESSAGE.search(lead.rstrip().rpartition("\n")[2]) is not None
            yield _String(first_line, text, before, in_message, bool(value or is_side_by_side))
        before = ""


def _with_holes(found: re.Match[str], before: str, after: str, language: Language) -> str:
    """Gives a string's content, with a constant where the program would fill in a value."""
    groups = found.groupdict()
    prefix, quoted = (groups.get("prefix") or "").lower(), groups["quoted"]
    if quoted:
        quotes = 3 if quoted[:3] in ('"""', "'''") else 1
        text = quoted[quotes:-quotes]
        if "r" not in prefix:
            text = _ESCAPE.sub(_unescaped, text)
    else:
        text = next((value for name, value in groups.items() if name.startswith("raw") and value), "")
    if after.startswith((".trimMargin", ".stripMargin")):
        text = re.sub(r"(?m)^[ \t]*+\|", "", text)
    if language in (C_FAMILY, SHELL) or before.rstrip().endswith("Template("):
        text = _DOLLAR.sub(lambda hole: _hole(hole[1] or hole[2] or ""), text)
    call, operator = _FORMATTED_BEFORE.search(before[-80:]), _FORMATTED_AFTER.match(after)
    is_template = re.search(r"[(,=.]\s?\{\w*+\}[),.]", text) or ("{{" in text and "}}" in text)
    if "f" in prefix or "$" in prefix or (operator and operator["braces"]) or is_template:
        return _BRACES.sub(lambda hole: hole[0][0] if hole[1] is None else _hole(hole[1]), text)
    if call or operator or re.search(r"[(,.]%[sd][),.]", text):
        plain = {"%%": "%", "%n": _BREAK}
        return _PERCENT.sub(lambda hole: plain.get(hole[0]) or _hole(hole[1] or ""), text)
    return text


def _unescaped(escape: re.Match[str]) -> str:
    return chr(int(escape[1][1:], 16)) if len(escape[1]) > 1 else _ESCAPES.get(escape[1], escape[0])


def _hole(expression: str) -> str:
    """Names a value that is only known at run time after the last word of its expression."""
    words = re.findall(r"[A-Za-z][A-Za-z0-9_]*+", re.split(r"[!:]", expression)[0]) or ["value"]
    return f"{_HOLE}{words[-1].lower()}{_HOLE_END}"


def _laid_out(run: Sequence[_String]) -> str:
    """Joins strings, each on its line. A value that stands for whole statements is dropped."""
    pieces, line = [], run[0].line
    for string in run:
        pieces += ["\n" * (string.line - line), string.text]
        line = string.line + string.text.count("\n")
    return _LONE_HOLE.sub(r"\1", "".join(pieces)).replace(_HOLE, "").replace(_HOLE_END, "")


def _code_of(run: Sequence[_String]) -> str:
    text = _laid_out(run).replace(_BREAK, "\n")
    return _STRING_OR_COMMENT.sub(lambda found: "" if found[1] else '""', text).strip()


def _statement_from(chain: list[_String], index: int) -> list[_String]:
    """Gives the strings from this one on that together end a statement, or nothing."""
    first = chain[index]
    has_neck = ":-" in first.text
    if not has_neck and not _STARTS_STATEMENT.match(first.text):
        return []
    for end in range(index + 1, min(index + _MOST_JOINED, len(chain)) + 1):
        code = _code_of(chain[index:end])
        following = chain[end] if end < len(chain) else None
        has_more = following and following.text.lstrip(" " + _BREAK).startswith(("[", "."))
        if _ENDS_STATEMENT.search(code[-200:]) and not code.endswith("..") and not has_more:
            return chain[index:end]
        if not _SIGN_OF_CODE.search(code) and not (following and following.joined):
            break  # a word such as "base"
    return [first] if has_neck else []


def _is_program(run: list[_String], is_strict: bool) -> bool:
    """Tells rules from a message that ends in a full stop. Unless strict, a mistake may be among them."""
    code = _code_of(run)
    if "." not in code or (not has_rule_sign(code) and any(string.in_message for string in run)):
        return False
    if not _SIGN_OF_CODE.search(code) and (
        re.search(r"\.\w", code) or not _GIVEN_TO_SOLVER.search(run[0].before[-80:])
    ):
        return False
    parsed = parse(_laid_out(run).replace(_BREAK, "\n"))
    return (not is_strict and is_mostly_rules(parsed)) if parsed.problems else True


def _one_line(text: str) -> str:
    """Joins what `\\n` parts within one line of the file. A comment there must not swallow what follows."""
    if _BREAK not in text:
        return text.rstrip()
    *firsts, last = text.rstrip(_BREAK + " ").lstrip(_BREAK).split(_BREAK)

    def closed(found: re.Match[str]) -> str:
        is_open = found[1] and not found[1].startswith("%*")
        return f"%* {found[1].replace('%', '').strip()} *%" if is_open else found[0]

    return " ".join([*(_STRING_OR_COMMENT.sub(closed, piece) for piece in firsts if piece), last])
