"""The sections of a K program, which decide how a statement in them is read."""

from kato_engine.model.rules import Rule

# `goal:- a.` is an ordinary rule, but `goal:-a?` asks for the fluent -a.
HEADER = r"(fluents|actions|always|initially|goal)[ \t]*+:(?:(?<!goal:)|(?![-~])|(?=[^.?:]*+\?))"

SWITCHES = ("noConcurrency", "securePlan")

_ENTRIES = {
    "": ("k_switch", "statement", "k_statement"),
    "fluents": ("k_declaration", "statement"),
    "actions": ("k_declaration", "statement"),
    "always": ("k_statement", "statement"),
    "initially": ("k_statement", "statement"),
    "goal": ("k_switch", "k_goal", "statement"),
}
_DECLARES = {"fluents": "fluent", "actions": "action"}


def entries(section: str) -> tuple[str, ...]:
    """The grammar rules to try, in order."""
    return _ENTRIES[section]


def main_entry(section: str) -> str:
    """The grammar rule whose failure explains most."""
    return next(entry for entry in _ENTRIES[section] if entry != "k_switch")


def place(rule: Rule, entry: str, section: str) -> Rule:
    if entry == "k_declaration" and not rule.keyword:
        return rule._replace(keyword=_DECLARES[section])
    if entry == "k_statement" and section == "initially" and rule.keyword not in SWITCHES:
        return rule._replace(section=section)
    return rule
