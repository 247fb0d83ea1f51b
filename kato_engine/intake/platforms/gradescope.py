"""Gradescope: `submission_<id>/<files>`, with the names in a metadata file beside the folders."""

import csv
import io
import re
from typing import Any, NamedTuple

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.base.wording import counted
from kato_engine.intake.decoding import decode
from kato_engine.intake.patterns import Pattern
from kato_engine.intake.students import Layout, Piece, some_of, text_of
from kato_engine.intake.times import sortable_time
from kato_engine.intake.tree import Node
from kato_engine.intake.uploads import Upload, students_of
from kato_engine.model.owners import Person

_FOLDER = Pattern("submission_{version}", version=r"\d+")  # Gradescope counts upwards
_YAML, _CSV = "submission_metadata.yml", "submission_metadata.csv"
_YAML_ENTRY = lazy_regex(r"^(?=\W?submission_\d)", re.MULTILINE)
_DEEPEST = 50
METADATA = "Gradescope's list of names"


class _Entry(NamedTuple):
    people: tuple[Person, ...] = ()
    time: str = ""


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    lists = [child for child in (_YAML, _CSV) if child in children]
    matches = _FOLDER.matches(children) if lists else []
    if not matches:
        return None
    entries = _entries_in_csv(decode(text_of(children.get(_CSV))))
    entries |= _entries_in_yaml(decode(text_of(children.get(_YAML))))
    attempts: dict[tuple[Person, ...] | str, list[Upload]] = {}
    for match in sorted(matches, key=lambda match: int(match.said["version"])):
        folder = f"submission_{match.said['version']}"
        people, time = entries.get(folder, _Entry())
        upload = Upload.of(match, student=folder, time=sortable_time(time))
        upload.people = people
        identified = people and all(person.email or person.number for person in people)
        attempts.setdefault(tuple(sorted(people)) if identified else folder, []).append(upload)
    for own in attempts.values():
        last = own[-1]
        names = ", ".join(person.name for person in last.people or ()).replace("/", " ")
        for upload in own if names else ():
            upload.student, upload.name, upload.fuller_id = names, names, f"{names} {last.version}"
    uploads = [upload for own in attempts.values() for upload in own]
    result = Layout(students_of("Gradescope", uploads))
    result.others = [Piece(child, child, children[child], METADATA) for child in lists]
    if nameless := [upload.student for upload in uploads if not upload.people]:
        result.notices.append(
            f"Gradescope's list {lists[0]} has a missing or broken entry for "
            f"{counted(len(nameless), 'submission')}: {some_of(nameless)}. The folder's name serves as "
            "the id, and the student may be compared with an attempt of their own."
        )
    return result


def _entries_in_yaml(text: str) -> dict[str, _Entry]:
    document = _loaded(text) if text else {}
    if not document:  # entry by entry, so that a broken one costs only itself
        document = {k: v for part in _YAML_ENTRY.split(text)[1:] for k, v in _loaded(part).items()}
    entries = {}
    for folder, entry in document.items():
        submitters = entry.get(":submitters") if isinstance(entry, dict) else None
        people = tuple(
            Person(name, _value(person, ":sid"), _value(person, ":email"))
            for person in (submitters if isinstance(submitters, list) else ())
            if (name := _value(person, ":name") or _value(person, ":email"))
        )
        if people:
            entries[folder] = _Entry(
                people, _value(entry, ":created_at") or _value(entry.get(":created_at"), "utc")
            )
    return entries


def _loaded(text: str) -> dict[str, Any]:
    import yaml

    # The base loader builds only strings, lists and dicts, and ignores Ruby's tags.
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        depth = 0
        for event in yaml.parse(text, loader):  # deep nesting would crash the compiled loader
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > _DEEPEST:
                return {}
        document = yaml.load(text, loader)
    except yaml.YAMLError:
        return {}
    return document if isinstance(document, dict) else {}


def _value(record: Any, key: str) -> str:
    value = record.get(key) if isinstance(record, dict) else None
    return value.strip() if isinstance(value, str) and value not in ("~", "null") else ""


def _entries_in_csv(text: str) -> dict[str, _Entry]:
    entries: dict[str, _Entry] = {}
    lines = io.StringIO(text)
    header = lines.readline().lower()
    separator = max(",;\t", key=header.count)
    for line in lines:  # one by one, so that a bad row costs only itself
        try:
            row = next(csv.DictReader([header, line], delimiter=separator), None)
        except csv.Error:
            continue
        name = _value(row, "name") or f"{_value(row, 'first name')} {_value(row, 'last name')}".strip()
        if name and (number := _value(row, "submission id")):
            person = Person(name, _value(row, "student id") or _value(row, "sid"), _value(row, "email"))
            mates = entries.get(f"submission_{number}", _Entry()).people
            entries[f"submission_{number}"] = _Entry((*mates, person), _value(row, "submission time"))
    return entries
