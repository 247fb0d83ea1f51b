"""Reads the text of one statement in a dialect, or says why that fails."""

import re

from kato_engine.model.rules import Aggregate, Rule
from kato_engine.syntax.asp import causes, directives, grammar, sections, shortcuts
from kato_engine.syntax.asp.dialect import CORE, AspDialect
from kato_engine.syntax.asp.lexical import mask_strings
from kato_engine.syntax.asp.skeleton import LONGEST_CACHED
from kato_engine.syntax.problems import MISSING_STOP, NOT_CODE, Refused

# What the grammar would take for the start of a rule: a heading, a ruled line, or a model that DLV printed.
_HEADING = re.compile(r"[A-Z]\w*+(?:[ \t]*+(?:[,?]|:(?![-~])|(\.)\Z)|(?<=\w{3})[ \t\r]*+\n)|-{3,}+\s")
_MODEL = re.compile(r"\{(?:[^\n:;{},]*+,[^\n:;{}]*+)?\}[ \t\r]*+\n(?![ \t]++\S|[0-9]++\s*+[.:]|[.<>=])")
_BREAK_AT_BRACE = re.compile(r"\n\s*+\{|\}[ \t\r]*+\n")
_SIGNATURE = re.compile(r"#\w++\s++-?\w++/\d++\s++[-+]")  # which the grammar would take for a sum
_WEAK = re.compile(r"(:~[^\[]*+)(\[[^\[]*+)")


class StatementReader:
    def __init__(self, dialect: AspDialect) -> None:
        self._dialect = dialect
        self.section = ""  # of a K program
        self.wary = False  # once a text has shown damage, it pays to rule statements out before parsing

    def read(self, text: str) -> Rule | str | None:
        """A rule, the name of a directive, or None."""
        if name := self.directive(text):
            return name if directives.is_whole(name, text) or self._is_directive(name, text) else None
        if not text[0].islower() and self._is_noise(text):
            return None
        if (self.wary or len(text) > LONGEST_CACHED) and causes.cannot_parse(mask_strings(text)):
            return None
        try:
            rule = self._rule(text)
        except Refused:
            return None
        return (
            None
            if rule and "{" in text and _BREAK_AT_BRACE.search(text) and _has_atom_as_bound(rule)
            else rule
        )

    def directive(self, text: str) -> str | None:
        return directives.name_of(text, self._dialect.bare_directives) if text[0] in "#chsw" else None

    def lacks_only_stop(self, text: str) -> bool:
        if text.endswith((".", "?")) or causes.is_prose(text) or self._is_noise(text + "\n"):
            return False
        weak = _WEAK.fullmatch(text)
        return self.read(f"{weak[1]}.{weak[2]}" if weak else f"{text}.") is not None

    def cause(self, text: str) -> str:
        if cause := causes.visible_cause(mask_strings(text)):
            return cause
        if self._is_noise(text + "\n"):
            return NOT_CODE
        entry = sections.main_entry(self.section)
        try:
            result = grammar.run(self._dialect.grammars[0], entry, text)
        except Refused as refusal:
            return str(refusal)
        if isinstance(result, grammar.Failure):
            return causes.cause_at(text, result.position)
        return MISSING_STOP

    def _is_directive(self, name: str, text: str) -> bool:
        """Whether the grammar reads the text as one directive, however its lines are broken."""
        if "\n" not in text or directives.ends_with_its_line(name) or _SIGNATURE.match(text):
            return False
        try:
            return not isinstance(grammar.run(CORE, "directive", text), grammar.Failure)
        except Refused:
            return False

    def _rule(self, text: str) -> Rule | None:
        if self._dialect.sections:
            for entry in sections.entries(self.section):
                if rule := shortcuts.read(self._dialect.grammars[0], entry, text):
                    return sections.place(rule, entry, self.section)
            return None
        for files in self._dialect.grammars:
            if rule := shortcuts.read(files, "statement", text):
                return rule
        return None

    def _is_noise(self, text: str) -> bool:
        if heading := _HEADING.match(text):
            if (
                heading[1] is None
                and (word := re.match(r"\w++", text))
                and _is_variable_of_rule(word[0], text)
            ):
                return False
            return not (heading[1] and self._dialect.capital_facts)
        return not self._dialect.bare_directives and _MODEL.match(text) is not None


def _is_variable_of_rule(word: str, text: str) -> bool:
    """Whether the first word is a bound or an operand, as in `Max {a} :- p(Max).`, and so no heading."""
    return re.search(rf"\b{word}\b", mask_strings(text).partition(":-")[2]) is not None


def _has_atom_as_bound(rule: Rule) -> bool:
    """Whether a bound is a function term, which means that a full stop is missing.

    Without it, `p(X)` on one line and `{q}` on the next read as a bound and its braces.
    """
    return any(
        guard and not guard.operator and guard.term.is_symbol and guard.term.arguments
        for part in rule.head + rule.body
        if isinstance(part, Aggregate)
        for guard in (part.left, part.right)
    )
