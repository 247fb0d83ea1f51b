"""Artemis: `<Title>-<login>-<submission id>.<ext>`, and `<course>-<title>-<participation id>-<login>.zip`."""

import re
from collections import Counter
from os.path import commonprefix

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.patterns import Pattern
from kato_engine.intake.students import Layout
from kato_engine.intake.tree import Node, is_plain_folder
from kato_engine.intake.uploads import Upload, is_most, students_of

_SHAPES = {"version": r"[1-9]\d+", "student": r"(?=[^.]*[a-z])[a-z\d][\w.@-]+?"}
_NUMBERED = lazy_regex(r".+-[1-9]\d+[-.].*")


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    title = _title([child for child in children if _NUMBERED.fullmatch(child)])
    if not title or name.endswith("-submissions"):
        return None
    files = {child: node for child, node in children.items() if not is_plain_folder(node)}
    shapes = _SHAPES | {"title": re.escape(title)}
    matches = Pattern("{title}-{student}-{version}", **shapes).matches(files)
    if not is_most(matches, children) and "-" in title:
        matches = Pattern("{title}-{version}-{student}", **shapes).matches(children)
    # Graders name files in such ways too. Only Artemis gives each one a number of its own.
    numbers, logins = ({match.said[key] for match in matches} for key in ("version", "student"))
    if not is_most(matches, children) or len(numbers) < len(matches) or len(logins) * 2 <= len(matches):
        return None
    if all(len(number) > 5 for number in numbers) and not any(re.search(r"\d", login) for login in logins):
        return None  # names with matriculation numbers, of which two may be namesakes
    return Layout(
        students_of("Artemis", [Upload.of(match, login=match.said["student"]) for match in matches])
    )


def _title(names: list[str]) -> str:
    """What most names start with, up to a hyphen."""
    starts = Counter(name.partition("-")[0] for name in names)
    usual = [name for name in names if starts[name.partition("-")[0]] * 2 > len(names)]
    return commonprefix(usual).rpartition("-")[0] if len(usual) > 1 else ""  # noqa: RUF071
