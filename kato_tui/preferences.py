"""What the reviewer remembers for a user, whatever the class."""

import json
from typing import Any

from kato_engine.base.files import private_folder, private_path, write_whole

FORMAT = 1
FILE_NAME = "preferences.json"


def _load() -> dict[str, Any]:
    try:
        data = json.loads((private_path("config") / FILE_NAME).read_bytes())
    except (OSError, ValueError):
        return {}
    return data if isinstance(data, dict) else {}


def remembered_theme() -> str | None:
    theme = _load().get("theme")
    return theme if isinstance(theme, str) else None


def remember_theme(name: str) -> None:
    """Keeps whatever a later version has put into the file."""
    data = {"format": FORMAT} | _load() | {"theme": name}
    write_whole(private_folder("config") / FILE_NAME, json.dumps(data, indent=2).encode() + b"\n")
