"""Who may be named in a document, and what each submission is called there."""

import re
from collections.abc import Container, Iterable, Sequence
from itertools import chain

from kato_engine.model.rules import Span
from kato_engine.model.submissions import SourceFile
from kato_engine.names.people import names_of_nobody, people_of, texts_of
from kato_engine.names.pseudonyms import Mask
from kato_engine.names.redaction import Redactor
from kato_engine.run import Run

_STRING = re.compile(r'"[^"\n]*"')


class Audience:
    """Hides names from the reader of a document on `members`. That is `student`, where one is given."""

    def __init__(
        self, run: Run, judged: Iterable[tuple[str, str]], members: Sequence[str], student: str | None = None
    ) -> None:
        summary, options = run.summary, run.options
        self.student = student
        self.hides_comments = options.anonymous or student is not None
        self._summary = summary
        self._anonymous = options.anonymous
        people = people_of(summary)
        for submission in run.handin.submissions:  # the staff are only there
            people.setdefault(submission.id, set()).update(texts_of(submission))
        for person in chain(options.staff, *options.teams, *judged):
            people.setdefault(person, {person})
        self._references = {summary.submissions[index].id for index in summary.references}
        people = {id_: texts for id_, texts in people.items() if id_ not in self._references}
        members = [member for member in members if member not in self._references]
        self._mask = Mask(summary, options.anonymous, people)
        self._blanking = Mask(summary, True) if self.hides_comments else self._mask
        self._others = [member for member in members if member != student] if student is not None else []
        named = set() if options.anonymous else set(members) - set(self._others)
        shown = [name for person in named for name in people[person]]
        if options.anonymous:
            shown = [self._mask.id(submission.id) for submission in summary.submissions]
        shown += names_of_nobody(summary)
        self._redactor = Redactor([texts for id_, texts in people.items() if id_ not in named], shown)
        self._partners = Redactor([people[other] for other in self._others], shown)

    def label(self, member: str) -> str:
        if member not in self._others:
            return self._mask.id(member)
        return "Other submission" + f" {self._others.index(member) + 1}" * (len(self._others) > 1)

    def in_order(self, members: Iterable[str]) -> list[str]:
        """Sorts by label, with the student first and references last: real ids could give them away."""
        return sorted(
            members, key=lambda each: (each != self.student, each in self._references, self.label(each))
        )

    def name(self, member: str) -> str:
        """Gives the readable name, if there is one that the reader may know."""
        name = self._summary.submissions[self._summary.index_of[member]].name
        return "" if self._anonymous or member in self._others or name == member else name

    def title(self, member: str) -> str:
        """Gives the label, with the readable name where there is one."""
        return f"{name} ({member})" if (name := self.name(member)) else self.label(member)

    def path(self, member: str, path: str) -> str:
        if member in self._others:
            files = self._summary.submissions[self._summary.index_of[member]].files
            return f"file {[file.path for file in files].index(path) + 1}"
        return self.prose(self._mask.path(member, path))

    def prose(self, text: str) -> str:
        return self._redactor.prose(text)

    def note(self, text: str) -> str:
        return self.prose(self._mask.free_text(text))

    def code(self, text: str) -> str:
        text = self._redactor.code(self._partners.prose(text) if self._others else text)
        return _STRING.sub(lambda string: self.prose(string[0]), text)

    def quoting(self, sentence: str, code: Container[str]) -> str:
        """Withholds names that Kato quotes from `code`. Its own words stay, even if someone is "other"."""
        sentence = _STRING.sub(lambda string: self.prose(string[0]), sentence)
        return re.sub(r"\w+", lambda word: self.code(word[0]) if word[0] in code else word[0], sentence)

    def source(self, file: SourceFile) -> str:
        """Gives a file's text as the reader may see it. It keeps its length, so that spans hold."""
        text = self.code(self._blanking.text(file))
        free_text: list[Span] = [part.span for parts in (file.comments, file.problems) for part in parts] + [
            directive.span for directive in file.directives if directive.name in ("#include", "#script")
        ]
        pieces, done = [], 0
        for start, end in sorted(free_text):
            if end > done:
                start = max(start, done)
                pieces += [text[done:start], self.prose(text[start:end])]
                done = end
        return "".join([*pieces, text[done:]])
