"""From a download to a class: `gather` groups bytes by student, `read_class` parses them."""

from kato_engine.intake.gathering import gather, gather_pair
from kato_engine.intake.parsing import read_class
from kato_engine.intake.summary import summarize

__all__ = ["gather", "gather_pair", "read_class", "summarize"]
