"""The engine process is launched ahead only for the reviewer, and never outlives the command."""

import os

import pytest

from kato_tui import __main__ as start
from kato_tui.worker import launching


@pytest.fixture
def on_a_terminal(monkeypatch):
    monkeypatch.setattr(os, "isatty", lambda descriptor: True)


@pytest.mark.parametrize("words", [[], ["class"], ["review", "class"], ["--demo"]])
def test_the_reviewer_is_expected(on_a_terminal, words):
    assert start._may_open_reviewer(words)


@pytest.mark.parametrize("words", [["scan", "class"], ["--version"], ["class", "--help"]])
def test_other_commands_launch_nothing(on_a_terminal, words):
    assert not start._may_open_reviewer(words)


def test_a_process_launched_ahead_is_handed_out_once_or_else_ended(monkeypatch):
    monkeypatch.setattr(launching, "_waiting", [])
    launching.launch_ahead()
    (ahead,) = launching._waiting
    assert launching.launch() is ahead
    assert not launching._waiting
    launching._waiting.append(ahead)
    launching._end_waiting()
    assert ahead.returncode is not None
