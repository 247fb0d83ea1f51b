"""The naming of learning platforms' bulk downloads.

Each layout takes the name and the children of a folder, and gives None if the naming is not its own.
It may leave children unclaimed, such as a late hand-in that the grader added.
"""

from kato_engine.intake.platforms import blackboard, canvas, classroom, gradescope, ilias, moodle
from kato_engine.intake.students import Layout
from kato_engine.intake.tree import Node

_LAYOUTS = (moodle, blackboard, gradescope, classroom, canvas, ilias)  # the most distinctive naming first


def platform_layout(name: str, children: dict[str, Node]) -> Layout | None:
    for platform in _LAYOUTS:
        if layout := platform.layout(name, children):
            return layout
    return None
