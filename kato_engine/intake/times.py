"""Hand-in times in the many ways that platforms write them, brought into one that sorts."""

import re
from datetime import datetime

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.names.spellings import folded

# How the months' names start in English, German, French, Spanish, Portuguese, Italian and Dutch.
_MONTHS = (
    *("jan|ene|gen", "feb|fev", "mar|mrz|mrt|maa", "apr|avr|abr", "may|mai|mei|mag", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|out|ott", "nov", "dec|dez|dic"),
)
_CLOCK = (
    r"(?:\D{1,8}?(?P<hour>\d\d?)(?:[-:_.h]| h )?(?P<minute>\d\d)(?:[-:_.]?(?P<second>\d\d)(?:\.?\d+)?)?(?!\d)"
    r"\s*(?P<half>[ap]\.?\s?m\b)?\s*(?P<zone>z\b|utc|[-+]\d\d:?\d\d)?)?"
)
_FORMS = [
    re.compile(date + _CLOCK)
    for date in (
        r"(?P<year>\d{4})[-_./](?P<month>\d\d)[-_./](?P<day>\d\d)",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})",
        r"(?P<day>\d\d?)\.? (?:de )?(?P<month>[a-z]{3,})\.?,? (?:de )?(?P<year>\d{4})",
        r"(?P<month>[a-z]{3,})\.? (?P<day>\d\d?),? (?P<year>\d{4})",
    )
]
_RUN_TOGETHER = lazy_regex(r"^(\d{4})(\d\d)(\d\d)[-_t]?(\d{4}|\d{6}\d*)$")


def sortable_time(written: str) -> str:
    """Gives a time in the form "2025-03-01 18:31", with seconds and zone where they are given.

    The result is empty if the time is not understood. A date with slashes and the year last is not, since day
    and month could be either way round.
    """
    text = _RUN_TOGETHER.sub(r"\1-\2-\3 \4", " ".join(folded(written[:200]).split()))
    found = next(filter(None, (form.search(text) for form in _FORMS)), None)
    if not found:
        return ""
    hour = int(found["hour"] or 0)
    if found["half"]:
        hour = hour % 12 + (12 if found["half"].startswith("p") else 0)
    clock = (hour, int(found["minute"] or 0), int(found["second"] or 0))
    try:
        time = datetime(int(found["year"]), _month(found["month"]), int(found["day"]), *clock)
    except ValueError:
        return ""
    if not found["hour"]:
        return time.date().isoformat()
    zone = "UTC" if found["zone"] in ("z", "utc") else found["zone"] or ""
    return f"{time.isoformat(' ', 'seconds' if found['second'] else 'minutes')} {zone}".strip()


def _month(written: str) -> int:
    if written.isdigit():
        return int(written)
    return next((number for number, start in enumerate(_MONTHS, 1) if re.match(start, written)), 0)
