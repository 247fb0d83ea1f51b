"""Every key of the reviewer: the one list behind the keyboard, footer, help and command palette."""

from typing import NamedTuple


class Key(NamedTuple):
    keys: tuple[str, ...]
    action: str  # the screen's method `do_<action>`
    words: str
    places: tuple[str, ...]
    footer: str = ""  # a word or two, if the footer should show the key
    argument: tuple[object, ...] = ()
    spare: bool = False  # in the footer only where the others leave room

    @property
    def label(self) -> str:
        return " ".join(_NAMES.get(key, key.replace("ctrl+", "^")) for key in self.keys)

    @property
    def first(self) -> str:
        return self.label.split()[0]


_NAMES = {
    "up": "↑",
    "down": "↓",
    "left": "Left",
    "right": "Right",
    "enter": "Enter",
    "escape": "Esc",
    "tab": "Tab",
    "space": "Space",
    "backspace": "Bksp",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    "home": "Home",
    "end": "End",
}
TABLE, PAIR, DETAIL = ("table",), ("pair",), ("detail",)
CLUSTERS, HISTOGRAM, PICKER = ("clusters",), ("histogram",), ("picker",)
MENU, TEXT = ("menu",), ("text",)
ON_A_PAIR = TABLE + PAIR
IN_A_CLASS = ON_A_PAIR + CLUSTERS + HISTOGRAM + DETAIL
COURSE, COURSE_PAIRS, TERM = ("course",), ("course pairs",), ("term",)
GRIDS = COURSE + COURSE_PAIRS
IN_A_COURSE = GRIDS + TERM
SCREENS = IN_A_CLASS + IN_A_COURSE + PICKER
LISTS = ON_A_PAIR + CLUSTERS + DETAIL + IN_A_COURSE + PICKER + MENU + TEXT
EVERYWHERE = SCREENS + MENU + TEXT

GROUPS = {
    "Judge": (
        Key(("enter",), "open", "Open the pair", TABLE, "open"),
        Key(("enter",), "open", "List the cluster's pairs", CLUSTERS, "its pairs"),
        Key(("c",), "judge", "Confirm the pair", ON_A_PAIR, "confirm", ("confirmed",)),
        Key(("x",), "judge", "Clear the pair", ON_A_PAIR, "clear", ("cleared",)),
        Key(("c",), "judge", "Confirm every pair of the cluster", CLUSTERS, "confirm all", ("confirmed",)),
        Key(("x",), "judge", "Clear every pair of the cluster", CLUSTERS, "clear all", ("cleared",)),
        Key(("o",), "judge", "Take your verdict back, leaving it open", ON_A_PAIR + CLUSTERS, "", ("open",)),
        Key(("F",), "rule", "Give a final ruling, which settles a dispute", ON_A_PAIR),
        Key(("f", "tab"), "next_unjudged", "Go to the next unjudged flagged pair", TABLE, "next"),
        Key(
            ("f", "tab"),
            "next_unjudged",
            "Go to the next unjudged flagged pair",
            PAIR,
            "next flagged",
            spare=True,
        ),
        Key(("m",), "note", "Write a note on the verdict", ON_A_PAIR, "note", spare=True),
        Key(("u",), "undo", "Undo the last step", ON_A_PAIR, "undo", spare=True),
        Key(("u",), "undo", "Undo the last step", CLUSTERS, "undo"),
        Key(("D",), "graders", "Show graders and groups; take over a case", ON_A_PAIR + CLUSTERS),
        Key(("L",), "history", "Show the history of the pair's verdicts", ON_A_PAIR),
    ),
    "Read a pair": (
        Key(("n",), "step", "Next match", PAIR, "next match", (1,)),
        Key(("N",), "step", "Previous match", PAIR, "", (-1,)),
        Key(("J",), "step_pair", "Next pair", PAIR, "next pair", (1,)),
        Key(("K",), "step_pair", "Previous pair", PAIR, "", (-1,)),
        Key(("y",), "next_reason", "Go to the lines of the next reason", PAIR, "why"),
        Key(("a",), "matches_only", "Show each rule beside its match, or the sources as typed", PAIR, "view"),
        Key(("/",), "search", "Search the two sources", PAIR, "search"),
        Key(("r",), "heaviest_first", "Walk the matches heaviest first, or in order", PAIR, "order"),
        Key(("0",), "best_level", "Go back to the level that best explains the pair", PAIR),
        Key(("i",), "reasons", "Show all reasons, scores and renamings", PAIR, "all reasons"),
        Key(("W",), "holders", "Show who else has this rule", PAIR, "who else"),
        Key(("z",), "hand_out", "Mark this rule or comment as handed out", PAIR, "handed out"),
        Key(("d",), "details", "Show common text, common comments and fingerprints", PAIR, "text tests"),
        Key(("+",), "enlarge", "Give the sources the whole screen, or not", PAIR),
        Key(("d", "tab"), "next_test", "Show the next test", DETAIL, "next test"),
    ),
    "Move the cut": (
        Key(("h", "left"), "nudge", "Lower it by 0.01", HISTOGRAM, "lower", (-1,)),
        Key(("l", "right"), "nudge", "Raise it by 0.01", HISTOGRAM, "raise", (1,)),
        Key(("j", "down"), "nudge", "Lower it by 0.05", HISTOGRAM, "", (-5,)),
        Key(("k", "up"), "nudge", "Raise it by 0.05", HISTOGRAM, "", (5,)),
        Key(("enter",), "keep", "Flag from here on", HISTOGRAM, "keep"),
        Key(("r",), "reset", "Go back to the class's own setting", HISTOGRAM, "reset"),
    ),
    "See the course": (
        Key(("enter",), "open", "Open the assignment, or the student's term", COURSE, "open"),
        Key(("enter",), "open", "Open the pair's term", COURSE_PAIRS, "open"),
        Key(("enter",), "open", "Open the pair, or what was handed in", TERM, "open"),
        Key(("f",), "next_unjudged", "Open the next pair that is yours to judge", IN_A_COURSE, "next"),
        Key(("p",), "pairs", "List the pairs, those flagged more than once first", COURSE, "pairs"),
        Key(("r",), "references", "List only those who are flagged with a reference", GRIDS, "reference"),
        Key(("v",), "partner", "View this pair's term, or one of the two students", TERM, "pair or student"),
        Key(("/",), "filter", "Filter by name, group, grader or verdict", GRIDS, "filter"),
        Key(("e",), "export", "Export the student's or the pair's term", IN_A_COURSE, "export"),
        Key(("tab",), "switch", "Switch between the assignments and the students", COURSE, "switch"),
        Key(("D",), "graders", "Show how far each grader is", IN_A_COURSE),
        Key(("w",), "warnings", "List notices, who did not hand in, and who matches nobody", IN_A_COURSE),
        Key(("R",), "rerun", "Read the course again, picking up late hand-ins", IN_A_COURSE),
        Key(("A",), "anonymous", "Anonymous mode on or off", IN_A_COURSE),
    ),
    "Pick a class": (
        Key(("enter",), "choose", "Review this class or course", PICKER, "review"),
        Key(("l", "right"), "enter_folder", "Look inside this folder", PICKER, "look inside"),
        Key(("h", "left", "backspace"), "leave_folder", "Go up a folder", PICKER, "up"),
        Key(("/",), "type_path", "Type a path", PICKER, "type a path"),
    ),
    "Choose": (
        Key(("enter",), "choose", "Choose", MENU),
        Key(("space",), "tick", "Tick or untick", MENU),
        Key(("enter",), "back", "Close", TEXT),
    ),
    "See the class": (
        Key(("/",), "filter", "Filter by name, code, verdict, grader, group or score", TABLE, "filter"),
        Key(
            ("t",), "techniques", "Choose techniques, tests, starter code and files", IN_A_CLASS, "techniques"
        ),
        Key(("s",), "sort", "Sort by a column", TABLE, "sort"),
        *(
            Key((str(n),), "level", f"Show level τ{n}", ON_A_PAIR + CLUSTERS, "", (f"t{n}",))
            for n in range(1, 6)
        ),
        Key(("v",), "student", "View one student with all their partners", ON_A_PAIR + CLUSTERS, "student"),
        Key(("C",), "clusters", "Show the clusters", ON_A_PAIR, "clusters"),
        Key(("S",), "references", "Show who holds a known source (--reference)", ON_A_PAIR + CLUSTERS),
        Key(("H",), "histogram", "Show the histogram and move the cut", ON_A_PAIR, "histogram"),
        Key(("O",), "course", "Go to the course; from the sample class, to the sample course", IN_A_CLASS),
        Key(("E",), "exercises", "Switch to another exercise", IN_A_CLASS),
        Key(("Z",), "marks", "Share what is marked as handed out, or take it back", IN_A_CLASS),
        Key(("w",), "warnings", "List skipped files, unparsed statements and notices", IN_A_CLASS),
        Key(("e",), "export", "Export a case, the filter's pairs or the class", IN_A_CLASS, "export"),
        Key(("R",), "rerun", "Run again, picking up late hand-ins", IN_A_CLASS),
        Key(("A",), "anonymous", "Anonymous mode on or off", IN_A_CLASS),
    ),
    "Move": (
        Key(("j", "down"), "move", "Down", LISTS, "", (1,)),
        Key(("k", "up"), "move", "Up", LISTS, "", (-1,)),
        Key(("space", "pagedown", "ctrl+f"), "page", "A page down", LISTS, "", (1.0,)),
        Key(("b", "pageup"), "page", "A page up", LISTS, "", (-1.0,)),
        Key(("ctrl+d",), "page", "Half a page down", LISTS, "", (0.5,)),
        Key(("ctrl+u",), "page", "Half a page up", LISTS, "", (-0.5,)),
        Key(("g", "home"), "move", "To the top", LISTS, "", (-(10**9),)),
        Key(("G", "end"), "move", "To the end", LISTS, "", (10**9,)),
        Key(("l", "right"), "shift", "More columns to the right", TABLE + GRIDS, "", (1,)),
        Key(("h", "left"), "shift", "More columns to the left", TABLE + GRIDS, "", (-1,)),
    ),
    "Kato": (
        Key(("q",), "back", "Go back; at the top, quit", EVERYWHERE, "back"),
        Key(("escape",), "escape", "Go back, or drop the filter or search", EVERYWHERE),
        Key(("?",), "help", "Help", SCREENS, "help"),
        Key((":", "ctrl+p"), "palette", "Find a command by name", SCREENS),
        Key(("T",), "themes", "Choose a theme", SCREENS),
        Key(("ctrl+z",), "suspend", "Suspend; fg comes back", EVERYWHERE),
        Key(("Q", "ctrl+c", "ctrl+q"), "quit", "Quit", EVERYWHERE),
    ),
}


def keys_for(place: str) -> list[Key]:
    return [key for group in GROUPS.values() for key in group if place in key.places]


def bound(place: str, pressed: str) -> Key | None:
    """Gives the first entry of the list that a pressed key has in this place."""
    return next((key for key in keys_for(place) if pressed in key.keys), None)
