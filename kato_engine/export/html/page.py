"""Fills a template. Everything that is put in is escaped, and made visible where it would not be."""

import re
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from kato_engine.base.wording import INVISIBLE, code_point, counted, percent, rounded_down, two_decimals
from kato_engine.model.ranking import Ranking
from kato_engine.names.redaction import WITHHELD
from kato_engine.version import __version__

_WITHHELD_RUN = re.compile(f"{WITHHELD}+")


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(version=__version__, **values)


def clipped(text: str, length: int, keep_end: bool = False) -> str:
    """Shortens a text to one paragraph of at most this length, as it will be shown."""
    text = " ".join(str(_visible(text)).split())
    if len(text) <= length:
        return text
    return f"…{text[1 - length :]}" if keep_end else f"{text[: length - 1]}…"


def two_places(evidence: float) -> str:
    return two_decimals(rounded_down(evidence))


def why_flagged(ranking: Ranking) -> str:
    """Ends the sentence "Kato flags two programs when ..."."""
    if ranking.threshold is not None:
        return f"at least {percent(ranking.threshold)} of one is found in the other"
    return "they have much in common that is rare in this class"


def _visible(value: object) -> object:
    if isinstance(value, Markup) or not isinstance(value, str):
        return value
    return INVISIBLE.sub(code_point, _WITHHELD_RUN.sub("[name]", value))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("kato_engine.export.html"),
        autoescape=True,
        finalize=_visible,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        clipped=clipped, counted=counted, percent=percent, two_places=two_places, why_flagged=why_flagged
    )
    return environment
