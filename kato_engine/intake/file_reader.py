"""Decodes, parses and judges files. What many submissions hold is done once, and its statements shared."""

import hashlib
import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake import classifying, limits, sniffing, tool_made
from kato_engine.intake.containers import opening
from kato_engine.intake.containers.opening import Contents, Part, Standing
from kato_engine.intake.includes import included_paths
from kato_engine.model.options import Options
from kato_engine.model.rules import Statement
from kato_engine.model.skipped import Refusal, SkipKind
from kato_engine.model.submissions import RawFile, SourceFile
from kato_engine.syntax import (
    DialectChoice,
    Guess,
    ParsedText,
    choose_dialect,
    foreign_language,
    given_dialect,
    guess_dialect,
    parse,
    read_together,
)

SHARED_CORE = "asp-core-2"
MANY_FACTS = Refusal(
    SkipKind.MANY_FACTS,
    "nothing but more than 20,000 facts, and compared by checksum alone; --all-facts reads it",
)
_SAMPLE_CHARACTERS = 10_000
# Comments, quoted text and decimal points, whose dots end no fact.
_NO_SYNTAX = lazy_regex(
    r"""%\*.*?(?:\*%|\Z)|/\*.*?(?:\*/|\Z)|%[^\n]*+|"[^"\n]*+"|'(?<!\w')[^'\n]*+'|\.(?<=\d\.)\d|\.\.""",
    re.DOTALL,
)
_FACTS = lazy_regex(r"(?:\s*+-?[a-z_][\w']*+(?:\((?:[^.:#{})]++|\)(?!\s*+[;|v]))*+(?<=\))|\s*+)\.)*+\s*+")


@dataclass(frozen=True)
class Opened:
    """A file under one name, as far as it can be read before the class's dialect is known."""

    path: str
    data: bytes
    forced_dialect: str | None
    contents_of: Callable[[str, bytes], Contents]

    @cached_property
    def is_document(self) -> bool:
        """Whether the file is a PDF, RTF or office document.

        A document is slow to read, so `contents` is asked for only where it is needed.
        """
        return sniffing.document_kind(self.data) is not None

    @cached_property
    def contents(self) -> Contents:
        return self.contents_of(self.path, self.data)

    @cached_property
    def guesses(self) -> tuple[Guess, ...]:
        """What each part says about its dialect."""
        forced = self.forced_dialect
        return tuple(
            given_dialect(forced) if forced else guess_dialect(part.text, self.path + part.suffix)
            for part in self.contents.parts
        )

    @cached_property
    def votes(self) -> list[Guess]:
        """The guesses of the parts that are likely to be programs."""
        if self.is_document:
            return []
        is_found = self.contents.standing is not Standing.PROGRAM
        return [
            guess
            for part, guess in zip(self.contents.parts, self.guesses, strict=True)
            if is_found or classifying.is_likely_program(self.path, part.text)
        ]

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


@dataclass(frozen=True)
class Read:
    """The parsed parts of one file, and how far they count."""

    parts: tuple[SourceFile, ...]
    standing: Standing
    refusal: Refusal | None  # with it, the parts count only where a program includes the file

    @cached_property
    def has_rules(self) -> bool:
        """Whether it has more than facts and starter code."""
        return any(
            not s.starter and not classifying.is_fact(s.rule) for p in self.parts for s in p.statements
        )

    @cached_property
    def rule_keys(self) -> frozenset[Hashable]:
        """Its distinct rules and facts, without starter code."""
        from kato_engine.canonical import rule_key

        return frozenset(rule_key(s.rule, "") for p in self.parts for s in p.statements if not s.starter)

    @cached_property
    def includes(self) -> list[list[str]]:
        """For each file that it loads, the paths that may be meant."""
        return [paths for part in self.parts for paths in included_paths(part.path, part.text)]


class FileReader:
    """Reads the files of one class."""

    def __init__(self, options: Options, reads_all_facts: bool) -> None:
        self._dialect = options.dialect
        self._reads_all_facts = reads_all_facts
        self._opened: dict[tuple[str, bytes], Opened] = {}
        self._contents: dict[tuple[object, bytes], Contents] = {}
        self._read: dict[tuple[str, bytes, Guess], Read] = {}
        self._parsed: dict[tuple[str, DialectChoice], ParsedText] = {}
        self.mark_starter: Callable[[SourceFile], SourceFile] = lambda file: file

    def open(self, file: RawFile) -> Opened:
        key = file.path, file.data
        if key not in self._opened:
            self._opened[key] = Opened(*key, self._dialect, self._contents_of)
        return self._opened[key]

    def read(self, file: Opened, usual: Guess) -> Read:
        """Parses a submission's file, with its starter code marked. `usual` is the class's dialect."""
        key = file.path, file.data, usual
        if key not in self._read:
            read = self.read_unmarked(file, usual)
            self._read[key] = replace(read, parts=tuple(map(self.mark_starter, read.parts)))
        return self._read[key]

    def read_together(self, files: Sequence[SourceFile]) -> tuple[SourceFile, ...]:
        """Gives a submission's files again, each read in the light of what the others declare."""
        together = zip(files, read_together(files), strict=True)
        return tuple(old if new is old else self.mark_starter(new) for old, new in together)

    def read_unmarked(self, file: Opened, usual: Guess) -> Read:
        contents = file.contents
        parts = [
            self.source_file(file, part, guess, usual)
            for part, guess in zip(contents.parts, file.guesses, strict=True)
        ]
        standing, refusal = contents.standing, contents.refusal
        if parts and standing is Standing.PROGRAM:
            refusal, is_last_resort = classifying.judge(parts[0])
            if is_last_resort:
                standing, refusal = Standing.REPORT, None
        if classifying.is_typed_answer(file.path) or tool_made.is_backup(file.path):
            standing = Standing.REPORT
        with_scripts = (each for part in parts for each in (part, *self._scripts_of(file, part, usual)))
        return Read(tuple(with_scripts), standing, refusal)

    def source_file(self, file: Opened, part: Part, own: Guess, usual: Guess) -> SourceFile:
        path = file.path + part.place
        choice = choose_dialect(own, usual)
        key = part.text, choice
        if key not in self._parsed:
            self._parsed[key] = choice.parse(part.text, path)
        return _source_file(path, part.text, file.sha256, len(file.data), self._parsed[key])

    def _scripts_of(self, file: Opened, part: SourceFile, usual: Guess) -> list[SourceFile]:
        """Gives the rules in the strings of a part's `#script` blocks, as one more part."""
        text = ""
        for script in part.directives:
            if script.name == "#script" and (rules := opening.program_in_script(script.text)):
                text += "\n" * (script.line - 1 - text.count("\n")) + rules
        place = part.path.removeprefix(file.path) + ":script"
        return [self.source_file(file, Part(place, text), given_dialect(part.dialect), usual)] if text else []

    def _contents_of(self, path: str, data: bytes) -> Contents:
        name = path.rpartition("/")[2]
        key = (name.rpartition(".")[2], classifying.is_typed_answer(path)), data
        if key not in self._contents:
            contents = opening.contents_of(path, data)
            if contents.standing is Standing.PROGRAM and contents.parts:
                refusal = self._why_not_parsed(path, contents.parts[0].text)
                contents = Contents(refusal=refusal, prose=contents.parts[0].text) if refusal else contents
            self._contents[key] = contents
        return self._contents[key]

    def _why_not_parsed(self, path: str, text: str) -> Refusal | None:
        """Spares the parser an empty file, another language, a huge file of facts, and a long log."""
        if not text.strip():
            return classifying.EMPTY
        if not self._dialect and (language := foreign_language(text)):
            return Refusal(SkipKind.OTHER_CODE, f"a program in {language}, which Kato cannot read")
        if not self._reads_all_facts and _is_many_facts(text):
            return MANY_FACTS
        if len(text) < 10 * _SAMPLE_CHARACTERS or classifying.has_rule_sign(text):
            return None
        for start in (0, len(text) // 2, len(text) - _SAMPLE_CHARACTERS):
            sample = text[start : start + _SAMPLE_CHARACTERS]
            if not classifying.judge(_source_file(path, sample, "", 0, parse(sample, path))).refusal:
                return None
        return classifying.why_no_program(path, text)


def _is_many_facts(text: str) -> bool:
    if len(text) <= 2 * limits.FACTS or text.count(".") <= limits.FACTS:
        return False
    code = _NO_SYNTAX.sub(" ", text)
    return code.count(".") > limits.FACTS and _FACTS.fullmatch(code) is not None


def _source_file(path: str, text: str, sha256: str, size: int, parsed: ParsedText) -> SourceFile:
    """Gives a parsed text its file. Under another name than it was parsed with, it still shares its rules."""
    statements, problems = parsed.statements, parsed.problems
    if statements and statements[0].path != path:
        statements = tuple([Statement(rule, path, span, line) for rule, _, span, line, _ in statements])
    if problems and problems[0].path != path:
        problems = tuple(problem._replace(path=path) for problem in problems)
    dialect = parsed.dialect or SHARED_CORE
    return SourceFile(
        path, text, sha256, size, dialect, statements, parsed.directives, parsed.comments, problems
    )
