"""`kato SOURCE`: the reviewer."""

import os
import sys
from pathlib import Path
from typing import Any

import click

from kato_engine.errors import KatoError, OptionError
from kato_tui.bundled import bundled
from kato_tui.commands.flags import PATH, class_flags, given, scoring_flags, store_flags


@click.command()
@click.argument("source", type=PATH, required=False)
@click.option("--demo", is_flag=True, help="Review the bundled sample class.")
@click.option("--demo-course", is_flag=True, help="Review the bundled sample course.")
@class_flags
@scoring_flags
@store_flags
@click.option("--theme", metavar="NAME", help="dark, light, high-contrast, colour-blind, or one of your own.")
@click.option("--ascii", "ascii_only", is_flag=True, help="Draw with ASCII characters only.")
def review(
    source: Path | None, demo: bool, demo_course: bool, theme: str | None, ascii_only: bool, **flags: Any
) -> None:
    """Review a class or a course in the terminal (the default command).

    SOURCE is a folder, a zip file, a saved .kato run or the folder of a course. Without it, pick one.
    """
    if (demo or demo_course) and source:
        raise OptionError("Give either SOURCE or --demo.")
    if demo_course or (demo and flags["assignment"] is not None):
        source, demo = bundled("sample_course"), False
    elif demo:
        source = bundled("sample_corpus")
    if theme:
        _check_theme(theme)
    _require_terminal(source)

    from kato_tui.worker.process import Engine

    # The engine starts up and reads the class while this process imports Textual.
    engine = Engine()
    try:
        from kato_tui.review.course import open_source
        from kato_tui.review.opening import Opening

        opening = open_source(source, given(flags)) if source else None
        if isinstance(opening, Opening):
            engine.start(opening.options)

        from kato_tui.app import KatoApp
        from kato_tui.terminal import color_depth, is_unicode, run_on_terminal

        ascii_only = ascii_only or not is_unicode()
        app = KatoApp(engine, opening, given(flags), theme=theme, depth=color_depth(), ascii_only=ascii_only)
        app.is_demo = demo
        run_on_terminal(app)
    finally:
        engine.close()
    unsaved = [text for judging in app.judgings for text in judging.unsaved()]
    if problems := [text for text in (app.fault, app.return_value, *unsaved) if text]:
        raise KatoError("\n".join(problems))
    click.get_current_context().exit(app.return_code or 0)


def _check_theme(name: str) -> None:
    from kato_tui.look.themes import load_themes, own_themes_folder

    themes, _ = load_themes()
    # One that is there but broken is explained by the app, which then starts with another.
    if name not in themes and not (own_themes_folder() / f"{name}.toml").is_file():
        raise OptionError(f"There is no theme {name!r}. Use one of {', '.join(themes)}.")


def _require_terminal(source: Path | None) -> None:
    if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr)):
        cause = "The reviewer needs a terminal, and there is none here (over SSH, use ssh -t)."
    elif os.environ.get("TERM") == "dumb":
        cause = "The reviewer cannot draw on this terminal (TERM is dumb)."
    else:
        return
    from kato_engine.intake.settings import course_at

    if source and not os.path.lexists(source):
        raise KatoError(
            f"{source} does not exist. Give a folder, a zip file or a .kato file, or see kato --help."
        )
    if source and course_at(source):
        raise KatoError(f"{cause} For the course as text, run: kato overview {source}")
    raise KatoError(f"{cause} For the ranked pairs as text, run: kato scan {source or 'SOURCE'}")
