"""The help of each command names every flag that it takes, and its examples fit the sample class."""

import json
import re

import click
import pytest

from kato_engine import intake
from kato_engine.intake.settings import options_for
from kato_engine.store.verdicts import Verdicts
from kato_tui import cli
from kato_tui.commands import COMMANDS
from tests.engine.intake.downloads import ONE_RULE, TWO_RULES


@pytest.mark.parametrize("name", COMMANDS)
def test_a_flag_is_explained_or_else_is_named_as_ignored_and_cannot_act(kato, name):
    explained, _, ignored = kato(name, "--help").stdout.partition("Accepted and ignored")
    for flag in cli.kato.get_command(click.Context(cli.kato), name).params:
        if isinstance(flag, click.Option):
            assert flag.help
            assert flag.opts[0] in re.findall(r"--[a-z-]+", explained if flag.expose_value else ignored)


def test_the_store_acts_on_check_and_is_in_its_help(kato, write_class, tmp_path):
    folder, store = write_class({"a.lp": TWO_RULES, "b.lp": ONE_RULE}), tmp_path / "verdicts.db"
    options = options_for(folder, store=store)
    handin = intake.gather(options)
    Verdicts.open(options, intake.summarize(intake.read_class(options, handin)), handin).share_marks(
        [ONE_RULE]
    )
    assert "no rules of its own" in kato("check", folder, "--store", store).stdout
    for name in ("check", "explain"):
        assert "--store PATH" in kato(name, "--help").stdout


def test_the_value_of_an_ignored_flag_is_still_checked(kato, write_class):
    folder = write_class({"a.lp": ONE_RULE, "b.lp": ONE_RULE})
    assert kato("check", folder, "--technique", "t5", "--tests", "none", "--no-cache").exit_code == 0
    for wrong in (("--technique", "t9"), ("--cut", "2"), ("--jobs", "0")):
        assert kato("check", folder, *wrong).exit_code == 2


def test_the_example_of_export_is_a_flagged_pair_of_the_sample_class(kato, sample_corpus):
    a, b = re.search(r"case.pdf --pair (\S+) (\S+)", kato("export", "--help").stdout).groups()
    assert json.loads(kato("explain", sample_corpus, a, b, "--format", "json").stdout)["flagged"]
