"""The naming of learning platforms' bulk downloads.

Each layout takes the name and the children of a folder, and gives None if the naming is not its own.
It may leave children unclaimed, such as a late hand-in that the grader added.
"""

from kato_engine.intake.platforms import blackboard, canvas, classroom, gradescope, ilias, moodle
from kato_engine.intake.students import Layout
from kato_engine.intake.tree import Node

# The most distinctive naming first.
_LAYOUTS = (
    moodle.layout,
    blackboard.layout,
    gradescope.layout,
    classroom.layout,
    canvas.layout,
    ilias.layout,
)


def platform_layout(name: str, children: dict[str, Node]) -> Layout | None:
    for layout_of in _LAYOUTS:
        if layout := layout_of(name, children):
            return layout
    return None
