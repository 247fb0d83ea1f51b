"""Patterns that say whose work a path is, such as `{group}/{student}.{version}.lp`.

A grader writes one for `--naming`, and the platforms are described by them too.
"""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.errors import OptionError
from kato_engine.intake.decoding import clean_name
from kato_engine.intake.students import Piece
from kato_engine.intake.tree import Folder, Node, is_plain_folder, joined, stem_of

PLACEHOLDERS = ("student", "version", "team", "group", "name", "number", "time")
VERSION = (
    r"(?:\d{4}[-_.]\d\d[-_.]\d\d(?:[-_. T][\d:._-]*\d)?"
    r"|(?:(?:v|version|attempt|try|rev|revision|versuch)[-_ .]?)?\d+(?:\.\d+)*[a-z]?"
    r"|final\d*|last|latest|new|old|draft|first|late|copy|fixed|corrected|revised|updated"
    r"|resubmi(?:t|tted|ssion))"
)
_SHAPES = {"version": VERSION, "number": r"[a-z]{0,3}\d+", "time": r".*?\d{4}.*?"}
_TOKEN = lazy_regex(r"\{\w*\}|\*+|.", re.DOTALL)
_SIGNS = {"*": ".*?", "<": "(?:", ">": ")?"}


class Match(NamedTuple):
    """A file or folder, and what its path says."""

    piece: Piece
    said: dict[str, str]  # by placeholder; one that matched nothing is left out
    fits: bool = True  # False for what lies in a folder that fits the start of the pattern only


class Pattern:
    """A pattern for the paths of a download, with placeholders for what they say.

    Each part between slashes describes one name in a path.

    `{placeholder}` and `*` take as little text as they can, and what stands in `<...>` may be missing.
    `shapes` narrow placeholders by regular expressions. `{file}` is the path within the submission.
    """

    def __init__(self, text: str, flags: int = 0, /, **shapes: str) -> None:
        self.text = text
        self.parts = text.split("/")
        self._flags = flags
        self._shapes = _SHAPES | shapes
        self._compiled = [self._compile(part, {}) for part in self.parts]

    @classmethod
    def of_grader(cls, text: str) -> "Pattern":
        """Checks the setting `naming`. Its pattern ignores letter case."""
        parts = [
            part for part in clean_name(text).strip().replace("\\", "/").split("/") if part not in ("", ".")
        ]
        tidy = re.sub(r"\{ *(\w+) *\}", lambda found: f"{{{found[1].lower()}}}", "/".join(parts))
        if fault := _fault_in(tidy):
            raise OptionError(f"The naming pattern {text} {fault}")
        return cls(tidy, re.IGNORECASE)

    def with_any_version(self) -> "Pattern":
        """The same pattern, for a class whose versions are words of its own, such as `a` and `b`."""
        return Pattern(self.text, self._flags, version=r"[^\W_]+")

    def matches(self, children: Mapping[str, Node]) -> list[Match]:
        """What fits the whole pattern, among the children of a folder and below them."""
        return list(self._walk(children, "", 0, {}, misfits=False))

    def walk(self, children: Mapping[str, Node]) -> Iterator[Match]:
        """Gives the matches and also what does not fit, so that every file lies in exactly one of them."""
        return self._walk(children, "", 0, {}, misfits=True)

    def _walk(
        self, children: Mapping[str, Node], at: str, depth: int, said: dict[str, str], misfits: bool
    ) -> Iterator[Match]:
        is_last = depth == len(self.parts) - 1
        for name in sorted(children):
            node = children[name]
            more = self._read(name, node, depth, said) if is_last or isinstance(node, Folder) else None
            if more is None and not misfits:
                continue
            origin = joined(at, name)
            if more is None:
                yield Match(Piece(origin, name, node), said, fits=False)
            elif is_last:
                whole = is_plain_folder(node) and self.parts[-1] != "*"
                yield Match(Piece(origin, more.get("file") or ("" if whole else name), node), said | more)
            elif isinstance(node, Folder) and node.children:
                yield from self._walk(node.children, origin, depth + 1, said | more, misfits)
            elif misfits:
                yield Match(Piece(origin, "", node), said | more, fits=False)

    def _read(self, name: str, node: Node, depth: int, said: dict[str, str]) -> dict[str, str] | None:
        part, regex = self.parts[depth], self._compiled[depth]
        if part == "{version}" and isinstance(node, Folder) and self._shapes["version"] == VERSION:
            return {"version": name if is_plain_folder(node) else stem_of(name)}  # a folder may have any name
        if not said.keys().isdisjoint(regex.groupindex):
            regex = self._compile(part, said)
        # `{student}` is ada in ada.lp. The extension counts only where the pattern asks for it.
        takes_extension = is_plain_folder(node) or part.endswith(("*", "{file}", "{file}>"))
        found = (None if takes_extension else regex.fullmatch(stem_of(name))) or regex.fullmatch(name)
        if not found:
            return None
        return {key: text.strip() or text for key, text in found.groupdict().items() if text}

    def _compile(self, part: str, said: dict[str, str]) -> re.Pattern[str]:
        """Turns one part of the pattern into a regular expression.

        A placeholder that occurs again stands for the same text.
        """
        regex, seen = "", set()
        for token in _TOKEN.findall(part):
            key = token[1:-1] if token.startswith("{") else ""
            if not key:
                regex += _SIGNS.get(token[0]) or re.escape(token)
            elif key in said:
                regex += re.escape(said[key])
            else:
                regex += f"(?P={key})" if key in seen else f"(?P<{key}>{self._shapes.get(key, '.+?')})"
                seen.add(key)
        return lazy_regex(regex, self._flags | re.DOTALL)


def _fault_in(text: str) -> str:
    known = ", ".join(f"{{{name}}}" for name in PLACEHOLDERS)
    used = re.findall(r"\{([^{}]*)\}", text)
    if unknown := [name for name in used if name not in PLACEHOLDERS]:
        return f"has {{{unknown[0]}}}, which means nothing. Use {known}, * and /."
    if text.count("{") != len(used) or text.count("}") != len(used):
        return "has a brace without its partner. Write a placeholder like {student}."
    if not all(re.fullmatch(r"[^<>]*(<[^<>]+>[^<>]*)*", part) for part in text.split("/")):
        return (
            "has a < or > without its partner. What may be missing stands like <_{version}>, within one name."
        )
    if not {"student", "team"} & set(re.findall(r"\{(\w+)\}", re.sub(r"<[^>]*>", "", text))):
        return "does not say whose work a path is. It needs {student}, or {team} where teams hand in once."
    if ".." in text.split("/") or "**" in text.split("/"):
        return "cannot hold .. or **. It describes paths below the source, and * stands for one name."
    return ""
