"""The list of a course's students: `read_roster` reads it, `with_roster` joins it to the submissions."""

from kato_engine.intake.roster.joining import namesakes_in, with_roster
from kato_engine.intake.roster.reading import Roster, read_roster

__all__ = ["Roster", "namesakes_in", "read_roster", "with_roster"]
