"""Says what kind of container a file is, and gives the programs in it."""

import io
import json
import re
from collections.abc import Callable
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake import classifying, limits, sniffing
from kato_engine.intake.containers import host_languages, notebooks, prose
from kato_engine.intake.decoding import clean_text, decode
from kato_engine.model.skipped import Refusal, SkipKind

_PROSE_NAME = lazy_regex(r"\.(md|markdown|[rq]md|rst|tex|org|adoc)$", re.IGNORECASE)
_FENCE = lazy_regex(r"^ {0,3}```\w*+ *+$", re.MULTILINE)
_WEB_PAGE = lazy_regex(r"\s*+<(?:!doctype html|html)", re.IGNORECASE)
_PYTHON_LINE = lazy_regex(
    r"^(?:import [\w.]++$|from [\w.]++ import |def \w++\(.*:$|#!.*python)", re.MULTILINE
)
_ASSIGNMENT = lazy_regex(r"""^[ \t]*+[a-z]\w*+ \+?= f?["']""", re.MULTILINE)  # spares parsing code as rules
_NUMBERED_RULE = lazy_regex(r"^ *+\d++[.:]?[ \t]++(?:[a-z]\w*+\([^\n]*)?:-", re.MULTILINE)  # of a listing
_PICTURE = lazy_regex(r"[A-Za-z0-9+/]{70,}+")  # in Base64
_REDIRECT = lazy_regex(r"""<meta http-equiv=["']?refresh""", re.IGNORECASE)
_MORE_THAN_FACTS = lazy_regex(r"^[^%\n]*(?::[-~]|\{)", re.MULTILINE)
_SCRIPT = lazy_regex(r"#script\s*+\(\s*+(?P<language>\w++)\s*+\)(?P<code>.*?)(?:#end\s*+\.)?\Z", re.DOTALL)
_DOCUMENT_NAMES = {"pdf": "a PDF", "rtf": "an office document", "office": "an office document"}
_TROUBLES = {
    "damaged": "that is damaged; ask for a new copy",
    "locked": "that needs a password; ask for a copy without one",
    "too large": "that takes too much time or memory to read; save its text as a plain text file",
}


class Standing(IntEnum):
    """How far a file counts as the student's program. Of two with the same rules, the lower is read."""

    PROGRAM = 0
    CODE = 1  # a notebook or a script with rules in it
    LISTING = 2  # text that is mostly rules
    REPORT = 3  # read only where the student has no other program


class Part(NamedTuple):
    place: str  # such as ":cell 3"; empty for the file as a whole
    text: str
    suffix: str = ""  # where the container names the part's kind, as `%%file a.pl` does


class Contents(NamedTuple):
    parts: tuple[Part, ...] = ()
    standing: Standing = Standing.PROGRAM
    refusal: Refusal | None = None  # why there are no parts
    prose: str = ""  # the text around the parts, which in a template is the assignment's text


def contents_of(path: str, data: bytes, is_capped: bool = False) -> Contents:
    """Gives the programs in a file. Plain text is one part, of which it is not yet known if it is one.

    `is_capped` says that this process has caps on time and memory, and so may search a text of any length.
    """
    if kind := sniffing.document_kind(data):
        return _document(kind, data)
    text = decode(data)
    search = _search_for(path, data, text)
    if not search:
        return Contents((Part("", text),))
    most = limits.SEARCHED_CHARACTERS
    is_long = len(text) > most and len(_PICTURE.sub("", text)) > most
    return _searched_under_caps(path, data) if is_long and not is_capped else search()


def _search_for(path: str, data: bytes, text: str) -> Callable[[], Contents] | None:
    """Gives the way to find the programs in a text, or None if it is no container."""
    if notebooks.is_notebook(path, text):
        return partial(_notebook, data)
    if (path.lower().endswith((".html", ".htm")) or _WEB_PAGE.match(text)) and (
        "</" in text or "<br" in text
    ):
        return partial(_web_page, text)
    if language := _host_language(path, text):
        return partial(_code, text, language)
    if classifying.has_program_name(path):
        return None
    is_prose = (
        _PROSE_NAME.search(path)
        or classifying.is_typed_answer(path)
        or ("```" in text and _FENCE.search(text))
        or len(_NUMBERED_RULE.findall(text[: limits.SEARCHED_CHARACTERS])) > 1
    )
    return partial(_listing_or_prose, text) if is_prose else None


def _searched_under_caps(path: str, data: bytes) -> Contents:
    from kato_engine.intake.containers.converting import ConversionError, converted

    try:
        with converted("text", io.BytesIO(path.encode(errors="replace") + b"\0" + data)) as output:
            parts, standing, refusal, around = json.load(output)
    except ConversionError:
        return Contents(refusal=limits.SLOW_TEXT)
    refusal = Refusal(SkipKind(refusal[0]), refusal[1]) if refusal else None
    return Contents(tuple(Part(*part) for part in parts), Standing(standing), refusal, around)


def program_in_script(directive: str) -> str:
    """Gives the rules in the strings of a `#script` block, on the lines that they have in it."""
    script = _SCRIPT.match(directive)
    if not script or not (language := host_languages.language_named(script["language"])):
        return ""
    code = "\n" + script["code"]
    if len(code) > limits.SEARCHED_CHARACTERS:
        found = _searched_under_caps(f"script.{script['language']}", code.encode(errors="replace"))
        rules = found.parts[0].text[1:] if found.standing is Standing.CODE else ""
    else:
        rules = host_languages.program_in(code, language)[1:]
    return "\n" * directive.count("\n", 0, script.start("code")) + clean_text(rules) if rules else ""


def _host_language(path: str, text: str) -> host_languages.Language | None:
    name = path.rpartition("/")[2]
    if language := host_languages.language_named(name.rpartition(".")[2] if "." in name else ""):
        return language
    if "#script" in text or "```" in text or _PROSE_NAME.search(path):
        return None
    if classifying.has_program_name(path) and not _PYTHON_LINE.match(text):
        return None
    if re.match(r"#!.*\b(?:ba|z)?sh\b", text):
        return host_languages.SHELL
    return (
        host_languages.PYTHON if ("import " in text or "def " in text) and _PYTHON_LINE.search(text) else None
    )


def _code(text: str, language: host_languages.Language) -> Contents:
    """Gives the rules in a script. A program that only has a script's name stays as it is."""
    rules = host_languages.program_in(text, language)
    if language is host_languages.PYTHON:
        rules = notebooks.with_commented_cells(rules, text)
    is_code = "#script" not in text and (_ASSIGNMENT.search(text) or _PYTHON_LINE.search(text))
    if rules and (is_code or not classifying.is_whole_program(text)):
        return Contents((Part("", clean_text(rules)),), Standing.CODE)
    if is_code and '"""' in text:  # an answer in a docstring is a report, and the code around it no rules
        if (quoted := prose.program_in(text)).count(":-") > 2:
            return Contents((Part("", quoted),), Standing.REPORT, prose=text)
        return Contents(refusal=classifying.OTHER_LANGUAGE, prose=text)
    return Contents((Part("", text),))


def _web_page(page: str) -> Contents:
    from kato_engine.intake.containers.web_pages import text_of_page

    contents = _prose(clean_text(text_of_page(page)))
    is_link = contents.refusal and _REDIRECT.search(page)  # as Canvas delivers an address
    return contents._replace(refusal=classifying.LINK) if is_link else contents


def _listing_or_prose(text: str) -> Contents:
    if classifying.is_whole_program(text):
        return Contents((Part("", text),), Standing.LISTING)
    return _prose(text)


def _prose(text: str) -> Contents:
    program = prose.program_in(text)
    if not program:
        return Contents(refusal=classifying.why_no_program("", text), prose=text)
    is_listing = len("".join(program.split())) * 2 > len("".join(text.split()))
    return Contents((Part("", program),), Standing.LISTING if is_listing else Standing.REPORT, prose=text)


def _notebook(data: bytes) -> Contents:
    """Reads the cells of code. Those of text quote the task, and count only where the code has no rule."""
    try:
        cells = notebooks.cells_of(data)
    except notebooks.DamagedNotebookError as error:
        reason = f"a damaged notebook ({error}); ask for a new copy"
        return Contents(refusal=Refusal(SkipKind.UNREADABLE, reason))
    text = "\n".join(cell.source for cell in cells if cell.is_text)
    found = [cell for cell in cells if cell.program.strip()]
    chosen = [cell for cell in found if not cell.is_text]
    if not any(_MORE_THAN_FACTS.search(cell.program) for cell in chosen):
        chosen = [
            cell for cell in found if not (cell.is_text and chosen) or _MORE_THAN_FACTS.search(cell.program)
        ]
    if chosen:
        standing = Standing.REPORT if any(cell.is_text for cell in chosen) else Standing.CODE
        return Contents(
            tuple(Part(f":cell {c.number}", c.program, c.suffix) for c in chosen), standing, prose=text
        )
    has_code = any(cell.source.strip() and not cell.is_text and not cell.is_for_solver for cell in cells)
    refusal = Refusal(
        SkipKind.OTHER_CODE if has_code else SkipKind.NO_PROGRAM, "a notebook without a program in it"
    )
    return Contents(refusal=refusal, prose=text if any(cell.is_for_solver for cell in cells) else "")


def _document(kind: str, data: bytes) -> Contents:
    from kato_engine.intake.containers.converting import ConversionError, pages_of

    name = _DOCUMENT_NAMES[kind]
    try:
        pages = [clean_text(page) for page in pages_of(kind, data)]
    except ConversionError as error:
        return Contents(refusal=Refusal(SkipKind.OPAQUE, f"{name} {_TROUBLES[error.cause]}"))
    text = "\n".join(pages)
    if not text.strip():
        return Contents(refusal=Refusal(SkipKind.OPAQUE, f"{name} without text, such as a scan"))
    parts = tuple(
        Part(f":page {number}" if kind == "pdf" else "", program)
        for number, program in enumerate(prose.programs_on_pages(pages), 1)
        if program
    )
    refusal = None if parts else Refusal(SkipKind.OPAQUE, f"{name} without a program in its text")
    return Contents(parts, Standing.REPORT, refusal, text)


def unopened(data: bytes) -> Refusal:
    """Gives the reason for a document that lies beside a program, and so is not opened."""
    name = _DOCUMENT_NAMES[sniffing.document_kind(data) or "office"]
    return Refusal(SkipKind.OPAQUE, f"{name}, which is read only where the student has no other program")
