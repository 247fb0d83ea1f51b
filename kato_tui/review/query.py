"""The filter: words that must all hold for a pair, such as `flagged unjudged t4>0.9 muller`."""

import operator
import re
import unicodedata
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from kato_engine.model.columns import TEXT_TESTS
from kato_engine.model.ranking import Caveat
from kato_engine.model.references import with_reference
from kato_engine.model.techniques import LEVELS, label_of
from kato_tui.review.ranked_class import VERDICTS, RankedClass

Rows = NDArray[np.bool_]
LEAST_NEARNESS = 70
_NO_GRADERS = "The settings name no graders, so the cases are not dealt out."
_ROUNDING = 1e-9
_WORD = re.compile(r'(?:grader:|group:)?"[^"]*"?|[^\s"]+')
_CHOICE = re.compile(r'(grader|group):"?([^"]*)"?')
_CODE_WORD = re.compile(r'(?<!\S)code:(?:"([^"]*)"?|(\S*))', re.IGNORECASE)
_COMPARISON = re.compile(r"(\w*)([<>]=?|=)(.*)")
_OPERATORS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
_MEASURES = {
    "": "evidence",
    "evidence": "evidence",
    "conf": "confidence",
    "confidence": "confidence",
    "rarest": "holders",
    **{test.word: name for name, test in TEXT_TESTS.items()},
}


def _archived(ranked: RankedClass) -> Rows:
    old = np.array([bool(submission.earlier_year) for submission in ranked.summary.submissions])
    return np.asarray(old[ranked.ranking.a] | old[ranked.ranking.b])


def _mine(ranked: RankedClass) -> Rows:
    if not ranked.deal.graders:
        raise QueryError(_NO_GRADERS)
    return ranked.rows_of([ranked.grader])


def _with_verdict(verdict: str) -> Callable[[RankedClass], Rows]:
    return lambda ranked: ranked.verdict_codes == VERDICTS.index(verdict)


KEYWORDS: dict[str, Callable[[RankedClass], Rows]] = {
    "flagged": lambda ranked: ranked.flagged,
    "unflagged": lambda ranked: ~ranked.flagged,
    "unjudged": RankedClass.unjudged,
    "judged": lambda ranked: ~ranked.unjudged(),
    **{verdict: _with_verdict(verdict) for verdict in VERDICTS},
    "stale": lambda ranked: ranked.stale,
    "team": lambda ranked: ranked.ranking.caveat == Caveat.TEAM,
    "archive": _archived,
    "reference": lambda ranked: with_reference(ranked.summary, ranked.ranking),
    "mine": _mine,
}


class QueryError(ValueError):
    pass


def _words(query: str) -> list[str]:
    return _WORD.findall(_normalised(_CODE_WORD.sub("", query)))


def _normalised(text: str) -> str:
    return re.sub(r"\s*([<>]=?|=)\s*", r"\1", text.lower().replace("τ", "t"))


def code_words(query: str) -> list[str]:
    """Lists the texts that the filter seeks in the submissions' code."""
    return [text for quoted, bare in _CODE_WORD.findall(query) if (text := quoted or bare)]


def _is_name(word: str) -> bool:
    is_other = word in KEYWORDS or word in LEVELS or _CHOICE.fullmatch(word) or _COMPARISON.fullmatch(word)
    return word[0] == '"' or not is_other


def word_for(kind: str, name: str) -> str:
    """Writes the word that picks a grader or a group."""
    name = name.replace('"', "")
    return f'{kind}:"{name}"' if len(name.split()) != 1 else f"{kind}:{name}"


def names_a_grader(query: str) -> bool:
    return any(word.startswith("grader:") for word in _words(query))


def without_names(query: str) -> str:
    return " ".join(word for word in _words(query) if not (_is_name(word) or word.startswith("group:")))


def uses_scores(query: str) -> bool:
    return any(not _is_name(word) for word in _words(query))


def matching(query: str, ranked: RankedClass, level: str) -> Rows:
    rows = np.ones(len(ranked.ranking), np.bool_)
    for text in code_words(query):
        holding = ranked.members(ranked.holding.get(text) or ())
        rows &= holding[ranked.ranking.a] | holding[ranked.ranking.b]
    for word in _words(query):
        if _is_name(word):
            named = _named(word.strip('"'), ranked)
            rows &= named[ranked.ranking.a] | named[ranked.ranking.b]
        elif word in KEYWORDS:
            rows &= KEYWORDS[word](ranked)
        elif choice := _CHOICE.fullmatch(word):
            rows &= (_of_grader if choice[1] == "grader" else _of_group)(choice[2], ranked)
        else:
            rows &= _compared(f"{word}=1" if word in LEVELS else word, ranked, level)
    return rows


def _of_grader(text: str, ranked: RankedClass) -> Rows:
    if not ranked.deal.graders:
        raise QueryError(_NO_GRADERS)
    return ranked.rows_of(_picked(text, [share.grader for share in ranked.shares()], "grader"))


def _of_group(text: str, ranked: RankedClass) -> Rows:
    if ranked.anonymous:
        raise QueryError("Anonymous mode hides the tutorial groups.")
    if not ranked.groups():
        raise QueryError("No tutorial groups are known. They come from a roster, or from --naming.")
    return ranked.in_groups(_picked(text, ranked.groups(), "group"))


def _picked(text: str, names: list[str], kind: str) -> list[str]:
    """Finds the name that was typed; or else those with it as a word, so that 1 is not 10; or as a part."""
    text = as_searched(text)
    typed = {name: as_searched(_normalised(name)).replace('"', "") for name in names}
    for pattern in ("^{}$", r"(?<![^\W_]){}(?![^\W_])", "{}"):
        if found := [name for name in names if re.search(pattern.format(re.escape(text)), typed[name])]:
            return found
    raise QueryError(f"There is no such {kind}. Use {', '.join(names)}.")


def _compared(word: str, ranked: RankedClass, level: str) -> Rows:
    found = _COMPARISON.fullmatch(word)
    assert found
    name, sign, number = found.groups()
    if name in LEVELS and name not in ranked.ranking.techniques:
        raise QueryError(f"{label_of(name)} was not run. Outside the filter, {name[1]} runs it.")
    if name not in _MEASURES and name not in ranked.ranking.techniques:
        raise QueryError(f"{name} is not a score. Use t1 to t5, {', '.join(filter(None, _MEASURES))}.")
    try:
        bound = float(number[:-1]) / 100 if number.endswith("%") else float(number)
    except ValueError:
        raise QueryError(f"Give a number after {name}{sign}, such as 0.9.") from None
    measure = _MEASURES.get(name, name)
    values = ranked.ranking.evidence if measure == "evidence" else ranked.tested_values(measure, level)
    holds = _OPERATORS[sign](np.where(np.abs(values - bound) < _ROUNDING, bound, values), bound)
    rows = np.zeros(len(ranked.ranking), np.bool_)
    rows[: len(values)] = holds & (values > 0) if measure == "holders" else holds
    return rows


def as_searched(text: str) -> str:
    """Gives a text as the filters compare it: without letter case and accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def _named(word: str, ranked: RankedClass) -> Rows:
    """Finds the names that hold the word, or if none does the nearest. Else s014 would find s015."""
    word = as_searched(word)
    names = [
        as_searched(f"{label} {id_}") for label, id_ in zip(ranked.labels, ranked.shown_ids, strict=True)
    ]
    exact = np.array([word in name for name in names], np.bool_)
    if exact.any() or not names:
        return exact
    from rapidfuzz import fuzz, process

    nearness = process.cdist([word], names, scorer=fuzz.partial_ratio)[0]
    return np.asarray(nearness >= max(LEAST_NEARNESS, nearness.max() - 5))
