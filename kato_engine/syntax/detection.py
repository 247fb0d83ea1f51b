"""Chooses the dialect of a file: from its text, its suffix, and what the rest of its class is written in."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from kato_engine.syntax.dialect import ParsedText, Sign
from kato_engine.syntax.dialects import DIALECTS, dialect_named, prolog

# Signs show early, and a huge file of facts has none.
_SAMPLE_CHARACTERS = 200_000
# A suffix counts as much as one statement that only one language has, and the class as this many.
_WEIGHT_OF_CLASS = 3
_LEAST_SHARE_FOR_PROLOG = 0.25
_ASP_DIALECTS = [dialect for dialect in DIALECTS if dialect is not prolog.DIALECT]
_ASP_SUFFIXES = tuple(suffix for dialect in _ASP_DIALECTS for suffix in dialect.suffixes)


class Guess(NamedTuple):
    """What a file, or a whole class, says about its dialect."""

    if_asp: str | None  # None where the text keeps to what the answer-set dialects share
    prolog_lead: int  # above 0 for Prolog, below 0 for ASP

    @property
    def dialect(self) -> str | None:
        return prolog.DIALECT.name if self.prolog_lead > 0 else self.if_asp


NO_SIGNS = Guess(None, 0)


class DialectChoice(NamedTuple):
    """How a file is to be read. Equal texts with equal choices give equal results."""

    name: str | None
    borrowed: bool = False  # whether it is only the answer-set dialect that most of the class uses

    def parse(self, text: str, path: str) -> ParsedText:
        parsed = dialect_named(self.name).parse(text, path)
        if parsed.problems and self.borrowed:
            # The majority is a guess, and must not break a file, such as one with %* blocks in a DLV class.
            return min(parsed, dialect_named(None).parse(text, path), key=lambda each: len(each.problems))
        return parsed


def given_dialect(name: str) -> Guess:
    """A guess that nothing outweighs, for a dialect that is known."""
    certain = _WEIGHT_OF_CLASS + 1
    return Guess(None, certain) if name == prolog.DIALECT.name else Guess(name, -certain)


def detect_dialect(text: str, path: str = "") -> str | None:
    """The dialect of a text on its own, or None where it keeps to what all dialects share."""
    return guess_dialect(text, path).dialect


def guess_dialect(text: str, path: str = "") -> Guess:
    """Weighs the signs in a text and the suffix of its name."""
    name = path.lower()
    if_asp, lead = _signs_in(text[:_SAMPLE_CHARACTERS])
    # A suffix settles a tie, and outweighs one slip, but never makes Prolog of a text with more signs of ASP.
    lead += (name.endswith(prolog.DIALECT.suffixes) and lead >= 0) - name.endswith(_ASP_SUFFIXES)
    return Guess(if_asp, lead)


@lru_cache(maxsize=16)  # a class may hold one large instance under many names
def _signs_in(sample: str) -> Guess:
    from kato_engine.syntax.languages import prolog_lead

    return Guess(_asp_dialect(sample), prolog_lead(sample))


def usual_dialect(submissions: Iterable[Sequence[Guess]]) -> Guess:
    """What a class is written in, from the guesses for the programs of each submission.

    A submission has one vote for a language, and one for each of its answer-set dialects.
    """
    votes: Counter[str] = Counter()
    leads = []
    for guesses in filter(None, submissions):
        leads.append(sum(guess.prolog_lead for guess in guesses))
        marked = {guess.if_asp for guess in guesses if guess.if_asp and guess.prolog_lead <= 0}
        votes.update({dialect_named(name).companion or name for name in marked})
    for_prolog, for_asp = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
    is_prolog = for_prolog > for_asp and for_prolog >= _LEAST_SHARE_FOR_PROLOG * len(leads)
    lead = _WEIGHT_OF_CLASS if is_prolog else -_WEIGHT_OF_CLASS if for_asp > for_prolog else 0
    return Guess(max(sorted(votes), key=votes.__getitem__) if votes else None, lead)


def choose_dialect(own: Guess, usual: Guess) -> DialectChoice:
    """The dialect of a file: its own, or that of its class where its own signs are too few."""
    if own.prolog_lead + usual.prolog_lead > 0:
        return DialectChoice(prolog.DIALECT.name)
    return DialectChoice(own.if_asp or usual.if_asp, borrowed=bool(usual.if_asp and not own.if_asp))


def _asp_dialect(text: str) -> str | None:
    hinted = None
    for dialect in _ASP_DIALECTS:
        sign = dialect.sign_in(text)
        if sign is Sign.CLEAR:
            return dialect.name
        if sign is Sign.HINT:
            hinted = hinted or dialect.name
    return hinted
