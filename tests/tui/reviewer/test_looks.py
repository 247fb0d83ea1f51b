"""Themes, plain terminals, sizes, hostile text, and the one list of keys."""

import random
import shutil
from pathlib import Path

import pytest
from rich.cells import cell_len
from rich.color import Color, ColorType

from kato_tui import keys, preferences
from kato_tui.look.styles import Depth
from kato_tui.look.themes import BACKGROUNDS, FOREGROUNDS, load_themes, own_themes_folder
from kato_tui.screens.clusters import ClustersScreen
from kato_tui.screens.detail import DetailScreen
from kato_tui.screens.dialogs import Menu, Text
from kato_tui.screens.histogram import HistogramScreen
from kato_tui.screens.pair import PairScreen
from kato_tui.screens.picker import PickerScreen
from kato_tui.screens.table import TableScreen
from tests.tui.reviewer.grader import reviewing

FORMATS = Path(__file__).parents[2] / "formats"


def contrast(one, other):
    def luminance(color):
        parts = Color.parse(color).get_truecolor().normalized
        linear = [part / 12.92 if part <= 0.03928 else ((part + 0.055) / 1.055) ** 2.4 for part in parts]
        return (
            sum(weight * part for weight, part in zip((0.2126, 0.7152, 0.0722), linear, strict=True)) + 0.05
        )

    return max(luminance(one), luminance(other)) / min(luminance(one), luminance(other))


@pytest.mark.parametrize(
    ("name", "least"), [("dark", 4), ("light", 4), ("colour-blind", 4), ("high-contrast", 7)]
)
def test_a_bundled_theme_is_whole_and_legible(name, least):
    themes, problems = load_themes()
    colors = themes[name].colors
    assert (set(colors), problems) == ({*BACKGROUNDS, *FOREGROUNDS}, [])
    grounds = ("background", "bar", "matched", "current")
    assert [(f, g) for f in FOREGROUNDS for g in grounds if contrast(colors[f], colors[g]) < least] == []
    assert contrast(colors["text"], colors["cursor"]) >= least


@pytest.mark.parametrize(
    ("content", "key"),
    [
        ('[colors]\ntext = "red"', "colors.text"),
        ('[colors]\ntxet = "#ffffff"', "colors.txet"),
        ('base = "drak"', "base"),
        ("colours = 1", "colours"),
        ("format = 2", "format"),
        ("[colors", "TOML"),
    ],
)
def test_a_broken_theme_names_file_and_key(content, key):
    own_themes_folder().mkdir(parents=True)
    (own_themes_folder() / "mine.toml").write_text(content)
    themes, (problem,) = load_themes()
    assert "mine" not in themes
    assert "mine.toml" in problem
    assert key in problem


async def test_an_own_theme_is_chosen_and_remembered_beside_a_broken_one(sample):
    own_themes_folder().mkdir(parents=True)
    shutil.copy(FORMATS / "theme-1.toml", own_themes_folder() / "paper.toml")
    (own_themes_folder() / "bad.toml").write_text("base = 3")
    async with reviewing(sample) as grader:
        assert "A theme is broken" in grader.text
        await grader.press("q", "T", "G", "enter")
        assert grader.app.look.style("").bgcolor.name == "#fffff0"
    async with reviewing(sample) as grader:
        assert grader.app.look.theme.name == "paper"
        assert grader.app.look.theme.colors["text"] == grader.app.color_themes["light"].colors["text"]


def test_preferences_of_format_1_open(private_home):
    assert preferences.remembered_theme() is None
    preferences.remember_theme("dark")
    shutil.copy(FORMATS / "preferences-1.json", private_home / "config/kato/preferences.json")
    assert preferences.remembered_theme() == "high-contrast"


@pytest.mark.parametrize("depth", [Depth.SIXTEEN, Depth.NONE])
async def test_a_plain_terminal_gets_ascii_and_only_its_own_colours(sample, depth):
    allowed = {ColorType.DEFAULT, ColorType.STANDARD} if depth is Depth.SIXTEEN else {ColorType.DEFAULT}
    async with reviewing(sample, size=(80, 24), looks={"depth": depth, "ascii_only": True}) as grader:
        assert grader.pair[0] in grader.styled("reverse")
        await grader.opens_pair()
        for presses in ("", "i", "qq?", "qt", "qC", "qH", "qw", "qs", "qva"):
            await grader.press(*presses)
            assert grader.text.isascii()
            assert grader.text.count("?") <= 1, grader.text  # no mark of ours lacks an ASCII stand-in
            canvas = grader.app.screen.canvas
            styles = [segment.style for strip in canvas.render_lines(canvas.size.region) for segment in strip]
            assert {
                color.type for style in styles for color in (style.color, style.bgcolor) if color
            } <= allowed


async def test_students_text_is_shown_as_text(write_class):
    program = 'p("[/] [b]x[/b] [@click=app.quit] :a:") :- q. % \x1b]0;owned\x07 \x9b2J \u202e\n'
    source = write_class({"[red]a\x1b[2J.dl": program, "[b]b.dl": program})
    async with reviewing(source, size=(200, 30)) as grader:
        assert "[red]a␛[2J" in grader.text
        await grader.opens_pair()
        assert '"[/] [b]x[/b] [@click=app.quit] :a:"' in grader.text
        assert "␛]0;owned␇ <U+009B>2J <U+202E>" in grader.text


async def test_help_footer_and_palette_come_from_the_list_of_keys(sample):
    async with reviewing(sample, size=(200, 60)) as grader:
        listed = keys.keys_for("table")
        assert all(
            f"{key.first} {key.footer}" in grader.lines[-1]
            for key in listed
            if key.footer not in ("", "back")
        )
        await grader.press("?")
        assert all(key.label in grader.line_with(key.words) for key in listed if key.action != "move")
        await grader.press("q", ":", *"clear pair")
        assert "Clear the pair" in grader.line_with("│ ›")
        await grader.saves("enter")
        assert "cleared" in grader.line_with("›●")


@pytest.mark.parametrize(
    "screen",
    [TableScreen, PairScreen, DetailScreen, ClustersScreen, HistogramScreen, PickerScreen, Menu, Text],
)
def test_every_key_has_an_action_and_a_plain_way_to_press_it(screen):
    for key in keys.keys_for(screen.PLACE):
        assert callable(getattr(screen, f"do_{key.action}"))
        assert any(keys.bound(screen.PLACE, name) is key for name in key.keys)


async def test_no_order_of_keys_and_sizes_breaks_the_app(sample, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    chance = random.Random(5)
    names = sorted({name for group in keys.GROUPS.values() for key in group for name in key.keys})
    names = [name for name in names if name not in ("Q", "ctrl+c", "ctrl+q", "ctrl+z", "q", "e")]
    async with reviewing(sample) as grader:
        for _ in range(12):
            width, height = chance.choice([(80, 24), (160, 45), (61, 37), (30, 9), (7, 3)])
            await grader.pilot.resize_terminal(width, height)
            await grader.press(*chance.choices(names + ["enter"] * 8 + ["escape"] * 14, k=20))
            assert [cell_len(line) for line in grader.lines] == [width] * height
