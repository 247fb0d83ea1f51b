"""The naming of learning platforms' bulk downloads.

Each layout takes the name and the children of a folder, and gives None if the naming is not its own.
It may leave children unclaimed, such as a late hand-in that the grader added. To add a platform, describe
its paths with a Pattern, hand the matches to `students_of`, and list it here: brightspace.py is an example.
"""

from kato_engine.intake.platforms import (
    artemis,
    blackboard,
    brightspace,
    canvas,
    classroom,
    gradescope,
    ilias,
    moodle,
    openolat,
    sakai,
    studip,
    submitty,
)
from kato_engine.intake.students import Layout
from kato_engine.intake.tree import Node

# The most distinctive naming first.
_PLATFORMS = (
    *(moodle, blackboard, gradescope, studip, brightspace, sakai, openolat, submitty),
    *(artemis, classroom, canvas, ilias),
)


def platform_layout(name: str, children: dict[str, Node]) -> Layout | None:
    """The layout of the first platform whose naming the folder has."""
    return next(filter(None, (platform.layout(name, children) for platform in _PLATFORMS)), None)
