"""Whatever the names are, each file of a download ends up in a piece, and the ids differ."""

from contextlib import suppress
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from kato_engine.errors import OptionError
from kato_engine.intake.classes import classes_of_archive, current_class
from kato_engine.intake.patterns import Pattern
from kato_engine.intake.tree import File, Folder, files_in, joined

NAMES = [
    *("ada", "bo", "ada.1.lp", "ada.2.lp", "p.lp", "p (2).lp", "README", ".old", "_template", "1", "2", "v1"),
    *(
        "monday",
        "2023",
        "2024",
        "submissions",
        "results",
        "checkout",
        "solutions",
        "Feedback_files",
        "Team 7",
    ),
    *("T 1-Ada_1_assignsubmission_file", "T 1-Bo_2_assignsubmission_file_p.lp", "Ost_Ada_aost_41"),
    *(
        "ada_11_901_p.lp",
        "bo_12_901_p.lp",
        "S_ada_attempt_2025-03-01-10-00-00.txt",
        "hw-ada-10.lp",
        "hw-bo-11.lp",
    ),
    *("4-7 - Ada - Sep 1, 2025 631 PM", "Ost, Ada(aost)", "timestamp.txt", "1_task", "2_submissions"),
    *("user_assignment_settings.json", "submission_1", "submission_metadata.yml", "archive_filelist.csv"),
    *("hw", "hw-submissions", "hw-ada", "grades.csv", "index.html"),
]
PATTERNS = ["{group}/{student}", "{student}.{version}.lp", "{student}/{version}", "*/{team}/*", "{student}"]
CONTENTS = [b"a :- b.", b"a(1).", b"", b"Dear tutor", b"p.lp;1;Ada;Ost;0;01.03.2025;p.lp"]


def folders(children):
    return st.builds(Folder, st.dictionaries(st.sampled_from(NAMES), children, max_size=4), st.booleans())


TREES = folders(st.recursive(st.builds(File, st.sampled_from(CONTENTS)), folders, max_leaves=12))


def origins(layouts):
    pieces = (piece for layout in layouts for piece in layout.pieces())
    return {joined(piece.origin, inner) for piece in pieces for inner, _ in files_in(piece.node)}


@settings(max_examples=150)
@given(TREES, st.none() | st.sampled_from(PATTERNS).map(Pattern.of_grader))
def test_every_file_is_accounted_for(root, pattern):
    everything = {path for path, _ in files_in(root)}
    assert origins(layout for _, layout in classes_of_archive(Path("hw"), "hw", root, pattern)) == everything
    with suppress(OptionError):  # the pattern fits nothing
        layout = current_class(Path("hw"), "hw", root, pattern)
        assert origins([layout]) == everything
        ids = [student.id for student in layout.students]
        assert all(ids)
        assert len(set(ids)) == len(ids)
