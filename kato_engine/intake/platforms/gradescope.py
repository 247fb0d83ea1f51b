"""`submission_<id>/<files>`, with the names in a metadata file beside the folders."""

import csv
import io
import re
from collections import defaultdict
from typing import Any, NamedTuple

from kato_engine.intake.decoding import decode
from kato_engine.intake.platforms.attempts import latest
from kato_engine.intake.students import Layout, Piece, Student, piece_of, text_of
from kato_engine.intake.tree import Node

_FOLDER = re.compile(r"submission_(\d+)")
_YAML, _CSV = "submission_metadata.yml", "submission_metadata.csv"
_DEEPEST = 50
METADATA = "Gradescope's list of names"
UNREADABLE_METADATA = "Gradescope's list of names, which cannot be read; the folders' names serve as ids"


class _Person(NamedTuple):
    name: str
    account: str  # tells namesakes apart


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    numbers = {child: int(found[1]) for child in children if (found := _FOLDER.fullmatch(child))}
    lists = [child for child in (_YAML, _CSV) if child in children]
    if not numbers or not lists:
        return None
    people = _people_in_csv(decode(text_of(children.get(_CSV))))
    people |= _people_in_yaml(decode(text_of(children.get(_YAML))))
    attempts: dict[tuple[_Person, ...] | str, list[str]] = defaultdict(list)
    for folder in sorted(numbers, key=numbers.__getitem__):  # Gradescope counts upwards
        submitters = tuple(sorted(people.get(folder, ())))
        identified = submitters and all(person.account for person in submitters)
        attempts[submitters if identified else folder].append(folder)
    students = []
    for folders in attempts.values():
        names = ", ".join(person.name for person in people.get(folders[-1], ())).replace("/", " ")
        pieces = latest([[piece_of(folder, folder, children[folder])] for folder in folders])
        students.append(Student(names or folders[-1], f"{names} {numbers[folders[-1]]}", names, pieces))
    refusal = METADATA if people else UNREADABLE_METADATA
    return Layout(students, others=[Piece(child, child, children[child], refusal) for child in lists])


def _people_in_yaml(text: str) -> dict[str, list[_Person]]:
    if not text:
        return {}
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
    people = {}
    for folder, entry in document.items() if isinstance(document, dict) else ():
        submitters = entry.get(":submitters") if isinstance(entry, dict) else None
        people[folder] = [
            _Person(name, _value(person, ":email") or _value(person, ":sid"))
            for person in (submitters if isinstance(submitters, list) else ())
            if (name := _value(person, ":name") or _value(person, ":email"))
        ]
    return people


def _value(person: Any, key: str) -> str:
    value = person.get(key) if isinstance(person, dict) else None
    return value.strip() if isinstance(value, str) and value not in ("~", "null") else ""


def _people_in_csv(text: str) -> dict[str, list[_Person]]:
    people: dict[str, list[_Person]] = defaultdict(list)
    lines = io.StringIO(text)
    header = lines.readline().lower()
    for line in lines:  # one by one, so that a bad row costs only itself
        try:
            row = next(csv.DictReader([header, line]), None)
        except csv.Error:
            continue
        name = _value(row, "name") or f"{_value(row, 'first name')} {_value(row, 'last name')}".strip()
        if name and (number := _value(row, "submission id")):
            account = _value(row, "email") or _value(row, "student id") or _value(row, "sid")
            people[f"submission_{number}"].append(_Person(name, account))
    return dict(people)
