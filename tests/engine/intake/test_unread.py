import pytest

from kato_engine.intake import file_reader, limits
from tests.engine.intake.documents import pdf
from tests.engine.intake.downloads import ONE_RULE, THREE_RULES, TWO_RULES, paths, read, reasons, rules

RAR = b"Rar!\x1a\x07 lamps"
PICTURE = b"\x89PNG\r\n\x1a\n lamps"
SCRIPT = "#script (python)\ndef main(ctl):\n    build(ctl)\n#end.\n"


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"hw.rar": RAR, "p.lp": THREE_RULES}, "could not be read"),
        ({"q.lp": bytes(99), "p.lp": THREE_RULES}, "could not be read"),
        ({"screenshot.png": PICTURE, "instance.lp": "lamp(1)."}, "no rules, beside a file"),
        ({"build.py": "import clingo\nbuild()\n", "p.lp": ONE_RULE}, "hardly any rules, beside code"),
        ({"p.lp": SCRIPT}, "no rules, beside code"),
        ({"p.lp": ONE_RULE + "dark(R :- room(R), not bright(R.\n" * 3}, "could not be parsed"),
        ({"p.lp": THREE_RULES + SCRIPT + "dark(R :- a.", "plot.png": PICTURE, "run.py": "import os\n"}, None),
        ({"p.lp": ONE_RULE, "notes.txt": "I ran out of time.", ".DS_Store": "x"}, None),
        ({"p.lp": ""}, None),
    ],
)
def test_who_is_not_checked(write_class, files, cause):
    class_ = read(write_class({f"ada/{path}": data for path, data in files.items()} | {"bo/p.lp": ONE_RULE}))
    why = class_.submissions[0].not_checked
    assert cause in why if cause else not why


def test_a_large_log_is_no_loss_but_a_large_program_is(write_class, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 5000)
    files = {"ada/out.txt": "Answer: 1\nlit(1) lit(2)\n" * 300, "bo/big.lp": ONE_RULE * 300}
    class_ = read(write_class(files | {"ada/p.lp": THREE_RULES, "bo/p.lp": THREE_RULES}))
    assert [bool(submission.not_checked) for submission in class_.submissions] == [False, True]


def test_an_unreadable_file_that_the_grader_excludes_is_no_loss(write_class):
    folder = write_class({"ada/data.rar": RAR, "ada/p.lp": THREE_RULES, "bo/p.lp": ONE_RULE})
    class_ = read(folder, exclude=("*.rar",))
    assert (class_.submissions[0].not_checked, class_.notices) == ("", ())


@pytest.mark.parametrize(
    "data", [RAR, PICTURE, pdf(""), b"PK\x03\x04 cut", '{"cells": [{"cell_type"'], ids=len
)
def test_equal_files_that_cannot_be_read_are_reported(write_class, data):
    files = {"ada/a.bin": data, "bo/b.bin": data, "cy/c.rar": RAR + b"!", "di/p.lp": ONE_RULE}
    [notice] = read(write_class(files)).notices
    assert "identical in ada, bo." in notice
    assert "ada/a.bin, bo/b.bin." in notice


def test_the_sheet_that_students_hand_back_is_not_reported(write_class):
    sheet = pdf("Light every room.")
    files = {f"{folder}/sheet.pdf": sheet for folder in ("_template", "ada", "bo")}
    assert read(write_class(files | {"ada/p.lp": ONE_RULE, "bo/p.lp": ONE_RULE})).notices == ()


def test_a_file_that_many_hold_is_parsed_once_and_shared(write_class, monkeypatch):
    texts, parse = [], file_reader.DialectChoice.parse
    monkeypatch.setattr(
        file_reader.DialectChoice,
        "parse",
        lambda own, text, path: texts.append(text) or parse(own, text, path),
    )
    names = ("ada/rooms.lp", "bo/rooms.lp", "cy/house.lp")
    class_ = read(write_class(dict.fromkeys(names, TWO_RULES) | {"cy/p.lp": THREE_RULES}))
    ada, bo, cy = (submission.files[0].statements for submission in class_.submissions)
    assert sorted(texts) == [TWO_RULES, THREE_RULES]
    assert ada is bo
    assert (cy[0].rule is ada[0].rule, cy[0].path) == (True, "house.lp")
    assert rules(class_) == {"ada": 2, "bo": 2, "cy": 3}


def facts(count):
    return '% made by a tool :- a.\nname("a. b"). size(1..3).\n' + "".join(
        f"f({n},g(a))." for n in range(count - 2)
    )


def test_a_file_of_very_many_facts_is_compared_by_checksum(write_class):
    many = facts(limits.FACTS + 1)
    folder = write_class({"ada/big.lp": many, "bo/huge.lp": many, "ada/p.lp": ONE_RULE, "bo/p.lp": TWO_RULES})
    class_ = read(folder)
    assert paths(class_) == {"ada": ["p.lp"], "bo": ["p.lp"]}
    assert "checksum" in reasons(class_)["ada/big.lp"]
    assert "ada/big.lp, bo/huge.lp. Use --all-facts" in class_.notices[0]
    assert "identical in ada, bo" in class_.notices[1]
    assert paths(read(folder, all_facts=True))["ada"] == ["big.lp", "p.lp"]


@pytest.mark.parametrize(
    "text", [facts(50), facts(60) + ONE_RULE, facts(60) + "{a}.", facts(60) + "a(1);b(2)."], ids=len
)
def test_fewer_facts_or_a_rule_among_them_are_read(write_class, monkeypatch, text):
    monkeypatch.setattr(limits, "FACTS", 50)
    assert paths(read(write_class({"ada/big.lp": text}))) == {"ada": ["big.lp"]}
