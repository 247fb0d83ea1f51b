"""Where `kato` starts. The reviewer's engine is launched first, so that it loads on another core."""

import os
import sys

from kato_tui.commands import COMMANDS, DEFAULT_COMMAND, OWN_FLAGS


def main() -> None:
    if _may_open_reviewer(sys.argv[1:]):
        from kato_tui.worker.launching import launch_ahead

        launch_ahead()
    from kato_tui import cli

    cli.main()


def _may_open_reviewer(words: list[str]) -> bool:
    """Guesses from the words alone. A wrong guess costs only time."""
    first = words[0] if words and words[0] in COMMANDS else DEFAULT_COMMAND
    return first == DEFAULT_COMMAND and set(words).isdisjoint(OWN_FLAGS) and all(map(os.isatty, range(3)))


if __name__ == "__main__":
    main()
