"""Holds the manual to the product: its links, commands, flags and settings."""

import re
from pathlib import Path

import click

from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.options import SETTINGS
from kato_tui import cli

ROOT = Path(__file__).resolve().parents[1]
README = ROOT / "README.md"
PAGES = sorted(ROOT.glob("docs/*.md"))


def manual(*names):
    return "\n".join((ROOT / f"docs/{name}.md").read_text("utf-8") for name in names)


def links_in(page):
    prose = re.sub(r"`[^`\n]+`", "", page.read_text("utf-8"))
    return re.findall(r"\]\(([\w./-]*)(?:#([^)]+))?\)", prose)


def anchors_in(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_a_page_and_its_heading():
    links = [
        (page.name, page.parent / path if path else page, anchor)
        for page in (README, *PAGES)
        for path, anchor in links_in(page)
    ]
    assert links
    assert [link for link in links if not link[1].exists()] == []
    assert [link for link in links if link[2] and link[2] not in anchors_in(link[1])] == []


def test_the_readme_lists_every_page():
    table = README.read_text("utf-8").partition("## Documentation")[2]
    assert [page.name for page in PAGES if f"(docs/{page.name})" not in table] == []


def test_every_setting_has_a_row():
    first_cells = " ".join(re.findall(r"^\| ([^|]+)\|", manual("settings"), re.MULTILINE))
    assert [each.key for each in SETTINGS.values() if f"`{each.key}`" not in first_cells] == []


def test_every_command_and_flag_is_documented():
    text = manual("commands", "exports", "course", "themes")
    context = click.Context(cli.kato)
    names = cli.kato.list_commands(context)
    assert [name for name in names if f"`kato {name}" not in manual("commands")] == []
    flags = {
        flag
        for name in names
        for parameter in cli.kato.get_command(context, name).params
        for flag in parameter.opts
        if flag.startswith("--")
    }
    assert "--reference" in flags
    assert sorted(flags - set(re.findall(r"--[a-z-]+", text))) == []


def test_every_kind_of_disguise_is_listed():
    assert [kind for kind in DisguiseKind if f"`{kind}`" not in manual("rewrites")] == []
