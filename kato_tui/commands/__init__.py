"""The command line, one file a command."""

_FIRST_COMMANDS = (
    "review",
    "scan",
    "compare",
    "check",
    "diff",
    "verdict",
    "verdicts",
    "merge",
    "forget",
    "export",
)
# `kato NAME` opened a folder of such a name before it was a command, and still does.
LATER_COMMANDS = ("explain", "init", "overview")
COMMANDS = (*_FIRST_COMMANDS, *LATER_COMMANDS)
DEFAULT_COMMAND = "review"
OWN_FLAGS = ("--help", "-h", "--version")
