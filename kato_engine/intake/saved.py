"""A saved run as a source. It holds only the files that counted, so not every setting can change."""

from dataclasses import replace

from kato_engine.errors import KatoError
from kato_engine.intake.notices import OnReading, without
from kato_engine.model.options import Options
from kato_engine.model.submissions import Handin
from kato_engine.saved_run import saved_run_at


def saved_handin(options: Options) -> Handin:
    source = options.source
    saved = saved_run_at(source)
    exercise = saved.summary.exercise
    if exercise and options.exercise and options.exercise != exercise:
        raise KatoError(
            f"{source} holds only the exercise {exercise}. Export {options.exercise} from the class itself."
        )
    if saved.summary.partial and (changed := saved.read_otherwise_by(options)):
        raise KatoError(
            f"{source} holds only part of its class, so it cannot be scored with other settings "
            f"({', '.join(changed)}). Leave them out, or use the whole class."
        )
    return replace(saved.handin, notices=without(OnReading, saved.handin.notices))
