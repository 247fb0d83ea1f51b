"""Regular expressions that are compiled when first used. A run needs few of the hundreds that Kato has."""

import re
from typing import Any, cast


class _Lazy:
    def __init__(self, pattern: str, flags: int) -> None:
        self._source = pattern, flags

    def __getattr__(self, name: str) -> Any:
        value = getattr(re.compile(*self._source), name)
        setattr(self, name, value)  # so that the next use finds it directly
        return value


def lazy_regex(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """Stands in for `re.compile`. Call the result's methods; the functions of `re` do not take it."""
    return cast(re.Pattern[str], _Lazy(pattern, flags))
