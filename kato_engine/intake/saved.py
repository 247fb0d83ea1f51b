"""A saved run as a source. It holds only the files that counted, so not every setting can change."""

from pathlib import Path
from typing import TYPE_CHECKING

from kato_engine.errors import KatoError
from kato_engine.model.options import READING_SETTINGS, Options
from kato_engine.model.submissions import Handin

if TYPE_CHECKING:
    from kato_engine.saved_run.kato_file import SavedRun

# Each of these changes what is rare, which only the whole class can tell.
NEED_THE_WHOLE_CLASS = (*READING_SETTINGS, "templates", "archives")


def saved_run_at(path: Path) -> "SavedRun":
    from kato_engine.saved_run.kato_file import read_saved_run

    return read_saved_run(path)


def saved_handin(options: Options) -> Handin:
    source = options.source
    saved = saved_run_at(source)
    exercise = saved.summary.exercise
    if exercise and options.exercise and options.exercise != exercise:
        raise KatoError(
            f"{source} holds only the exercise {exercise}. Export {options.exercise} from the class itself."
        )
    changed = [
        name for name in NEED_THE_WHOLE_CLASS if getattr(options, name) != saved.settings.get(name, ())
    ]
    if saved.partial and changed:
        raise KatoError(
            f"{source} holds only part of its class, so it cannot be scored with other settings "
            f"({', '.join(changed)}). Leave them out, or use the whole class."
        )
    return saved.handin
