"""Judges the members of a packed file by their paths alone, before any of them is read."""

from collections import defaultdict
from functools import partial

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake import limits, tool_made
from kato_engine.intake.packed_files import Member
from kato_engine.model.skipped import Refusal

_ABSOLUTE = lazy_regex(r"/|[A-Za-z]:/")

Parts = tuple[str, ...]


def parts_of(name: str) -> Parts:
    return tuple(part for part in name.split("/") if part not in ("", "."))


def leads_out(name: str) -> bool:
    parts = parts_of(name)
    return bool(parts) and (".." in parts or _ABSOLUTE.match(name) is not None)


def refusals_by_path(members: list[Member]) -> dict[Parts, Refusal]:
    """Finds the files and folders among the members that a tool made, or that lie too deep."""
    listings: dict[Parts, set[str]] = defaultdict(set)
    for member in members:
        parts = parts_of(member.name)[: limits.FOLDER_DEPTH + 2]
        for length, part in enumerate(parts):
            listings[parts[:length]].add(part)
        if member.name.endswith("/"):
            listings.setdefault(parts, set())
    refusals = {}
    for folder, names in listings.items():
        for name in names:
            path = (*folder, name)
            inside = partial(listings.__getitem__, path) if path in listings else None
            if len(folder) > limits.FOLDER_DEPTH:
                refusals[path] = limits.TOO_NESTED
            elif refusal := tool_made.refusal_of(name, names, inside):
                refusals[path] = refusal
    return refusals
