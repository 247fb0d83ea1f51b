"""Pseudonyms in place of ids, names and paths, for blind review or a shared screen."""

import base64
import hmac
import os
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import PurePosixPath

from kato_engine.model.rules import Problem
from kato_engine.model.submissions import ClassSummary, Skipped, SourceFile, SubmissionSummary
from kato_engine.names.spellings import folded, reads_as_name, spellings

KEY_VARIABLE = "KATO_PSEUDONYM_KEY"
HIDDEN_PROBLEM = "This statement could not be parsed."
_PREFIX = "anon-"
_SHORT, _LONG = 5, 12
# Any other ending may be part of a name, as in jane.doe.
_PLAIN_SUFFIX = re.compile(r"\.(dlv?|lp|asp|plan|k|pl|txt|md|pdf|docx?|odt|rtf|zip|rar|7z|gz|tar|py|png|jpg)")
_TELLING_DIRECTIVES = ("#include", "#script")  # they hold paths, and another language's comments
_WORD = re.compile(r"[^\W\d_]{2,}|\d{5,}")
_UNKNOWN_ID = re.compile(r"(?<= names ).+(?=, but no submission has that id)")
_NOT_NEWLINE = re.compile(r"[^\n]")
_EVERYDAY_WORD = re.compile(
    r"and|the|for|not|with|all|one|two|late|anon|group|team|attempt|class|copy|"
    r"(file|student|submission|assignment|assignsubmission|solution|archive|rule)s?"
)


class Mask:
    """When it is not enabled, every method gives back what it was given.

    A pseudonym depends on the id alone, so it survives late hand-ins and is the same for every grader.
    `others` are ids from outside the class that notes may mention, such as those of old verdicts.
    """

    def __init__(self, summary: ClassSummary, enabled: bool, others: Iterable[str] = ()) -> None:
        self.enabled = enabled
        self._summary = summary
        self._ids = sorted({*summary.index_of, *others, *(s.submission for s in summary.skipped)} - {""})
        self._key = os.fsencode(os.environ.get(KEY_VARIABLE, ""))

    def id(self, id_: str) -> str:
        if not self.enabled:
            return id_
        return self._pseudonyms.get(id_) or _PREFIX + self._code(id_)[:_SHORT]

    def real_id(self, shown: str) -> str:
        """The id behind a pseudonym. Anything else comes back as it is."""
        return self._real_ids.get(shown.lower(), shown) if self.enabled else shown

    def name(self, id_: str) -> str:
        submission = self._submission(id_)
        return submission.name if submission and not self.enabled else self.id(id_)

    def path(self, id_: str, path: str) -> str:
        if not self.enabled:
            return path
        submission = self._submission(id_)
        paths = [file.path for file in submission.files] if submission else []
        number = str(paths.index(path) + 1) if path in paths else f"-{self._code(path)[:_SHORT]}"
        return f"file{number}{_suffix(path)}"

    def text(self, file: SourceFile) -> str:
        """Keeps every offset and line, so spans still hold."""
        if not self.enabled:
            return file.text
        # Showing what is known to be code is safer than hiding what is known not to be.
        code = [statement.span for statement in file.statements]
        code += [d.span for d in file.directives if not d.name.startswith(_TELLING_DIRECTIVES)]
        shown = list(_NOT_NEWLINE.sub(" ", file.text))
        for start, end in code:
            shown[start:end] = file.text[start:end]
        for start, end in (comment.span for comment in file.comments):
            shown[start:end] = _NOT_NEWLINE.sub(" ", file.text[start:end])
        return "".join(shown)

    def free_text(self, text: str) -> str:
        """Replaces the ids, names, parts of names and paths that occur in a note or a notice."""
        if not self.enabled or not text:
            return text
        text = _UNKNOWN_ID.sub("[hidden]", text)  # a notice on a setting, about someone who handed nothing in
        return self._telling.sub(self._stand_in, text)

    def problem(self, id_: str, problem: Problem) -> Problem:
        """A parser's message quotes the student's text."""
        if not self.enabled:
            return problem
        return Problem(self.path(id_, problem.path), problem.line, HIDDEN_PROBLEM, problem.span)

    def skipped(self, skipped: Skipped) -> Skipped:
        if not self.enabled:
            return skipped
        owner = self.id(skipped.submission) if skipped.submission else ""
        return Skipped(self._skipped_path(skipped), self.free_text(skipped.reason), owner)

    def summary(self) -> ClassSummary:
        """The class as it may be shown. It is sorted by pseudonym, so a ranking's indices do not fit it."""
        if not self.enabled:
            return self._summary
        return replace(
            self._summary,
            name=self.free_text(self._summary.name),
            submissions=tuple(sorted(map(self._masked, self._summary.submissions), key=lambda s: s.id)),
            skipped=tuple(sorted(map(self.skipped, self._summary.skipped))),
            notices=tuple(map(self.free_text, self._summary.notices)),
            suggested_exercises=(),
        )

    def _stand_in(self, found: re.Match[str]) -> str:
        if found["whole"]:
            return self._stand_ins.get(found[0].lower(), "[hidden]")
        return self._name_parts.get(folded(found[0]), found[0]) if reads_as_name(found[0]) else found[0]

    def _masked(self, submission: SubmissionSummary) -> SubmissionSummary:
        id_ = submission.id
        return replace(
            submission,
            id=self.id(id_),
            name=self.id(id_),
            owner=submission.owner.anonymous(self.id),
            files=tuple(file._replace(path=self.path(id_, file.path)) for file in submission.files),
            problems=tuple(self.problem(id_, problem) for problem in submission.problems),
        )

    def _submission(self, id_: str) -> SubmissionSummary | None:
        index = self._summary.index_of.get(id_)
        return None if index is None else self._summary.submissions[index]

    def _skipped_path(self, skipped: Skipped) -> str:
        folder = f"{self.id(skipped.submission)}/" if skipped.submission else ""
        return f"{folder}file-{self._code(skipped.path)[:_SHORT]}{_suffix(skipped.path)}"

    def _code(self, text: str) -> str:
        digest = hmac.digest(self._key, text.encode(errors="surrogatepass"), "sha256")
        return base64.b32encode(digest).decode().lower()

    @cached_property
    def _pseudonyms(self) -> dict[str, str]:
        codes = {id_: self._code(id_) for id_ in self._ids}
        uses = Counter(code[:_SHORT] for code in codes.values())
        return {
            id_: _PREFIX + code[: _SHORT if uses[code[:_SHORT]] == 1 else _LONG]
            for id_, code in codes.items()
        }

    @cached_property
    def _real_ids(self) -> dict[str, str]:
        return {shown: id_ for id_, shown in self._pseudonyms.items()}

    @cached_property
    def _names(self) -> list[tuple[str, str]]:
        """Each with the id that it stands for."""
        return [(id_, id_) for id_ in self._ids] + [(s.name, s.id) for s in self._summary.submissions]

    @cached_property
    def _name_parts(self) -> dict[str, str]:
        """Stand-ins for single words, by their folded spelling. A name run together is one word."""
        stand_ins: dict[str, str] = {}
        for name, id_ in self._names:
            shown, words = self.id(id_), _WORD.findall(name)
            for word in (*words, "".join(words)):
                for spelling in spellings(word):
                    if not _EVERYDAY_WORD.fullmatch(spelling):
                        stand_ins[spelling] = shown if stand_ins.get(spelling, shown) == shown else "[name]"
        return stand_ins

    @cached_property
    def _stand_ins(self) -> dict[str, str]:
        """For whole ids, names and paths, by what they replace in lower case. Later entries win."""
        stand_ins: dict[str, str] = {}
        for skipped in self._summary.skipped:
            for path in (skipped.path, PurePosixPath(skipped.path).name):
                if path == skipped.path or "." in path:
                    stand_ins[path.lower()] = self._skipped_path(skipped)
        for submission in self._summary.submissions:
            for file in submission.files:
                for path in (file.path, PurePosixPath(file.path).name):
                    if "." in path or "/" in path:
                        stand_ins[path.lower()] = f"file{_suffix(path)}"
        stand_ins |= {name.lower(): self.id(id_) for name, id_ in self._names}
        # "a" and "12" are far more often a word and a count than somebody's id.
        return {text: shown for text, shown in stand_ins.items() if not re.fullmatch(r"[a-z]?|\d{1,3}", text)}

    @cached_property
    def _telling(self) -> re.Pattern[str]:
        longest_first = sorted(self._stand_ins, key=lambda text: (-len(text), text))
        wholes = "|".join(map(re.escape, longest_first)) or "(?!)"
        return re.compile(rf"(?<![^\W_])(?:(?P<whole>{wholes})(?![^\W_])|{_WORD.pattern})", re.IGNORECASE)


def is_pseudonym(id_: str) -> bool:
    return id_.startswith(_PREFIX)


def _suffix(path: str) -> str:
    suffix = PurePosixPath(path).suffix.lower()
    return suffix if _PLAIN_SUFFIX.fullmatch(suffix) else ""
