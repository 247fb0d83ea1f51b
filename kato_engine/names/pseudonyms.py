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
from kato_engine.model.submissions import ClassSummary, Skipped, SourceFile, SubmissionSummary, split_place
from kato_engine.names.finder import NameFinder
from kato_engine.names.people import names_of_nobody, people_of
from kato_engine.syntax import PROGRAM_SUFFIXES

KEY_VARIABLE = "KATO_PSEUDONYM_KEY"
HIDDEN_PROBLEM = "This statement could not be parsed."
_PREFIX = "anon-"
_SHORT, _LONG = 5, 12
# Any other ending may be part of a name, as in jane.doe.
_OTHER_SUFFIXES = "txt md pdf doc docx odt rtf zip rar 7z gz tar py png jpg ipynb html java cpp js sh tex pl"
_PLAIN_SUFFIXES = {*PROGRAM_SUFFIXES, *(f".{suffix}" for suffix in _OTHER_SUFFIXES.split())}
_TELLING_DIRECTIVES = ("#include", "#script")  # they hold paths, and another language's comments
_NOT_NEWLINE = re.compile(r"[^\n]")
_COUNT = re.compile(r"\d{1,3}")


class Mask:
    """Hides who is who. When it is not enabled, every method gives back what it was given.

    A pseudonym depends on the id alone, so it survives late hand-ins and is the same for every grader.
    `others` are ids from outside the class that notes may mention, such as those of old verdicts.
    `references` are the ids of references that the class may no longer have.
    """

    def __init__(
        self, summary: ClassSummary, enabled: bool, others: Iterable[str] = (), references: Iterable[str] = ()
    ) -> None:
        self.enabled = enabled
        self._summary = summary
        self._others = set(others)
        self._key = os.fsencode(os.environ.get(KEY_VARIABLE, ""))
        self._references = {summary.submissions[index].id for index in summary.references}
        self._references.update(id_ for id_ in references if id_ not in summary.index_of)

    def id(self, id_: str) -> str:
        """Gives the pseudonym. A reference is nobody, and keeps its id."""
        if not self.enabled or id_ in self._references:
            return id_
        return self._pseudonyms.get(id_) or _PREFIX + self._code(id_)[:_SHORT]

    def real_id(self, shown: str) -> str:
        """The id behind a pseudonym. Anything else comes back as it is."""
        return self._real_ids.get(shown.lower(), shown) if self.enabled else shown

    def name(self, id_: str) -> str:
        submission = self._submission(id_)
        return submission.name if submission and not self.enabled else self.id(id_)

    def path(self, id_: str, path: str) -> str:
        """A file's number in its submission, with its suffix and any cell or page."""
        if not self.enabled:
            return path
        submission, (whole, place) = self._submission(id_), split_place(path)
        wholes = list(dict.fromkeys(split_place(f.path)[0] for f in submission.files)) if submission else []
        number = str(wholes.index(whole) + 1) if whole in wholes else f"-{self._code(whole)[:_SHORT]}"
        return f"file{number}{_suffix(whole)}{place}"

    def text(self, file: SourceFile) -> str:
        """Blanks all but the code. Every offset and line stays, so spans still hold."""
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
        pieces, done = [], 0
        for start, end, (stand_in, *others) in self._finder.find(text):
            pieces += [text[done:start], "[name]" if others else stand_in]
            done = end
        return "".join([*pieces, text[done:]])

    def problem(self, id_: str, problem: Problem) -> Problem:
        """Hides the parser's message too, since it quotes the student's text."""
        if not self.enabled:
            return problem
        return Problem(self.path(id_, problem.path), problem.line, HIDDEN_PROBLEM, problem.span)

    def skipped(self, skipped: Skipped) -> Skipped:
        if not self.enabled:
            return skipped
        owner = self.id(skipped.submission) if skipped.submission else ""
        return Skipped(self._skipped_path(skipped), self.free_text(skipped.reason), owner, skipped.kind)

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
            mentioned=(),
        )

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
        codes = {id_: self._code(id_) for id_ in self._people}
        uses = Counter(code[:_SHORT] for code in codes.values())
        return {
            id_: _PREFIX + code[: _SHORT if uses[code[:_SHORT]] == 1 else _LONG]
            for id_, code in codes.items()
        }

    @cached_property
    def _real_ids(self) -> dict[str, str]:
        return {shown: id_ for id_, shown in self._pseudonyms.items()}

    @cached_property
    def _people(self) -> dict[str, set[str]]:
        return {id_: {id_} for id_ in self._others - self._references if id_} | people_of(self._summary)

    @cached_property
    def _finder(self) -> NameFinder:
        """Knows each name and path under what is shown in its place."""
        # "12" is far more often a count than somebody's id.
        people = {
            self.id(id_): [text for text in texts if not _COUNT.fullmatch(text)]
            for id_, texts in self._people.items()
        }
        paths: dict[str, str] = {}
        for skipped in self._summary.skipped:
            paths |= dict.fromkeys(_ways_to_name(skipped.path) | {skipped.path}, self._skipped_path(skipped))
        for path in {split_place(file.path)[0] for s in self._summary.submissions for file in s.files}:
            paths |= dict.fromkeys(_ways_to_name(path), f"file{_suffix(path)}")
        literals = ((shown, path) for path, shown in paths.items() if not _COUNT.fullmatch(path))
        return NameFinder(people, literals, kept=[*people, *names_of_nobody(self._summary)])


def _ways_to_name(path: str) -> set[str]:
    """A path and its last part, where they do not look like an ordinary word."""
    return {text for text in (path, PurePosixPath(path).name) if "." in text or "/" in text}


def is_pseudonym(id_: str) -> bool:
    return id_.startswith(_PREFIX)


def _suffix(path: str) -> str:
    suffix = PurePosixPath(path).suffix.lower()
    return suffix if suffix in _PLAIN_SUFFIXES else ""
