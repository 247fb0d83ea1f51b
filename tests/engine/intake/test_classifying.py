import os
import random

import pytest

from tests.engine.intake.downloads import (
    ONE_RULE,
    PDF,
    THREE_RULES,
    TWO_RULES,
    paths,
    read,
    reasons,
    rules,
    zipped,
)

ESSAY = "My encoding first guesses which lamps are on (see below). It then checks each room, e.g. the hall.\n"
CLINGO_OUTPUT = (
    "clingo version 5.7.1\nReading from lamps.lp\nSolving...\nAnswer: 1\nlit(1) lit(2) dark(attic)\n"
    "SATISFIABLE\n\nModels       : 1+\nTime         : 0.002s (Solving: 0.00s 1st Model: 0.00s)\n"
)
DLV_OUTPUT = "DLV [build BEN/Dec 17 2012   gcc 4.6.1]\n\n{lit(1), lit(2)}\n{lit(2), dark(attic)}\n"
SCRIPT = "import sys\n\ndef main():\n    print(open(sys.argv[1]).read()[:-1])\n\nmain()\n"


@pytest.mark.parametrize("name", ["p.lp", "p.txt", "p.pro", "p.db", "p", "p.pdf", "p.zip", "report.md", ".p"])
def test_a_program_counts_under_any_name(write_class, name):
    assert rules(read(write_class({f"ada/{name}": TWO_RULES}))) == {"ada": 2}


@pytest.mark.parametrize("name", ["p.lp", "p.txt"])
@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("a :- not b.", 1),
        ("a.", 1),
        ("a v b.", 1),
        ("{a}.", 1),
        ("1 {a; b} 1.", 1),
        ("-a.", 1),
        ("lit(L) :- lamp(L)", 0),
        ("lamp(1)", 0),
        ("lit(L :- lamp(L.\ndark(R :- room(R.\n", 0),
        ("% nothing yet\n", 0),
        ("#show lit/1.", 0),
        (THREE_RULES + CLINGO_OUTPUT * 5, 3),
        (ONE_RULE + DLV_OUTPUT * 5, 1),
        (ESSAY * 10 + THREE_RULES, 3),
        ("% \x1b]0;title\x07\x01\x02\x00\n" + ONE_RULE, 1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_tiny_or_broken_program_counts(write_class, name, text, count):
    class_ = read(write_class({f"ada/{name}": text, "ada/z.lp": "other(1)."}))
    assert paths(class_) == {"ada": [name, "z.lp"]}
    assert rules(class_) == {"ada": count + 1}


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("report.pdf", PDF, "PDF"),
        ("a.lp", PDF, "PDF"),
        ("report.docx", zipped({"[Content_Types].xml": "<a/>", "word/document.xml": ONE_RULE}), "office"),
        ("a.lp", "{\\rtf1\\ansi a :- b.}", "office"),
        ("a.lp", random.Random(1).randbytes(3000), "binary"),
        ("a.lp", bytes(100), "binary"),
        ("plot.png", b"\x89PNG\r\n\x1a\n", "image"),
        ("notes.txt", ESSAY * 3, "without a program"),
        ("notes.lp", "I ran out of time. Sorry about that.\n", "without a program"),
        ("notes.lp", ESSAY * 3, "without a program"),
        ("README.md", f"# Lamps\n\n{ESSAY * 3}\n```\n{TWO_RULES}```\n{ESSAY}", "report"),
        ("notes.txt", f"{ESSAY * 5}\n{ONE_RULE}\n{ESSAY}", "report"),
        (
            "paper.tex",
            "% draft\n\\documentclass{article}\n\\begin{document}\nLamps.\n\\end{document}\n",
            "without a",
        ),
        ("out.txt", CLINGO_OUTPUT, "solver output"),
        ("out.lp", CLINGO_OUTPUT, "solver output"),
        ("out.dl", DLV_OUTPUT, "solver output"),
        ("models", "lit(1) lit(2) dark(attic)\nlit(2) dark(hall)\n", "solver output"),
        ("run.py", SCRIPT, "another language"),
        ("run", SCRIPT, "another language"),
        ("long.txt", ESSAY * 2000, "without a program"),
        ("long.lp", CLINGO_OUTPUT * 2000, "solver output"),
        ("run.sh", "#!/bin/sh\nclingo lamps.lp 0\n", "another language"),
        ("a.lp", "", "empty"),
        ("a.lp", " \r\n", "empty"),
        (".DS_Store", b"\x00\x00\x00\x01Bud1", "litter"),
        ("._p.lp", ONE_RULE, "litter"),
        ("p.lp~", ONE_RULE, "litter"),
        ("kato.toml", "staff = ['ada']", "settings"),
        ("hw.rar", b"Rar!\x1a\x07\x00abc", "unpack it"),
        ("hw.7z", b"7z\xbc\xaf\x27\x1cabc", "damaged"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_what_is_no_program_is_skipped_with_a_reason(write_class, name, content, reason):
    class_ = read(write_class({f"ada/{name}": content, "ada/p.lp": ONE_RULE}))
    assert paths(class_) == {"ada": ["p.lp"]}
    assert reason in reasons(class_)[f"ada/{name}"]
    assert [skipped.submission for skipped in class_.skipped] == ["ada"]


def test_a_long_file_of_facts_counts_after_pasted_output(write_class):
    facts = "".join(f"lamp({number})." for number in range(10_000))
    assert rules(read(write_class({"ada/facts": CLINGO_OUTPUT * 100 + facts}))) == {"ada": 10_000}


def test_a_report_is_read_when_it_is_all_there_is(write_class):
    report = f"# Lamps\n\n{ESSAY * 5}\n\n{THREE_RULES}\n\n{ESSAY}"
    assert rules(read(write_class({"ada/report.md": report}))) == {"ada": 3}


def test_empty_submissions_are_shown(write_class):
    folder = write_class({"ada/.gitkeep": "", "bo.lp": "", "cy/report.pdf": PDF, "di/p.lp": ONE_RULE})
    (folder / "ed").mkdir()
    assert paths(read(folder)) == {"ada": [], "bo": [], "cy": [], "di": ["p.lp"], "ed": []}


def test_links_and_pipes_are_listed_and_never_opened(write_class, tmp_path):
    (tmp_path / "outside.lp").write_text(THREE_RULES)
    folder = write_class({"ada/p.lp": ONE_RULE, "bo/p.lp": TWO_RULES})
    links = {
        "ada/a.lp": "missing",
        "ada/loop": ".",
        "ada/b.lp": "../../outside.lp",
        "ada/bo": "../bo",
        "up": "..",
    }
    for path, target in links.items():
        (folder / path).symlink_to(target)
    os.mkfifo(folder / "ada/pipe.lp")
    class_ = read(folder)
    assert rules(class_) == {"ada": 1, "bo": 2}
    assert {path for path, reason in reasons(class_).items() if "link" in reason} == set(links)
    assert "pipe" in reasons(class_)["ada/pipe.lp"]


def test_unreadable_files_and_folders_cost_only_themselves(write_class, monkeypatch):
    folder = write_class({"ada/p.lp": ONE_RULE, "ada/q.lp": TWO_RULES, "bo.b/p.lp": ONE_RULE})

    def denying(function):  # permission bits would not stop root
        def call(path, *arguments, **keywords):
            if str(path).endswith(("q.lp", "bo.b")):
                raise PermissionError(13, "Permission denied")
            return function(path, *arguments, **keywords)

        return call

    monkeypatch.setattr(os, "open", denying(os.open))
    monkeypatch.setattr(os, "scandir", denying(os.scandir))
    class_ = read(folder)
    assert rules(class_) == {"ada": 1, "bo.b": 0}
    assert all("permissions" in reasons(class_)[path] for path in ("ada/q.lp", "bo.b"))


def dialects(class_):
    return {s.id: [file.dialect for file in s.files] for s in class_.submissions}


def test_a_file_without_markers_has_the_dialect_of_most_submissions(write_class):
    dlv, clingo = "on v off.", "1 {on; off} 1."
    files = {"a.lp": dlv, "b.lp": dlv, "c/1.dl": clingo, "c/2.dl": clingo, "c/3.dl": clingo, "d.lp": ONE_RULE}
    folder = write_class(files)
    assert dialects(read(folder)) == {"a": ["dlv"], "b": ["dlv"], "c": ["clingo"] * 3, "d": ["dlv"]}
    assert dialects(read(folder, dialect="clingo"))["d"] == ["clingo"]


def test_the_background_file_of_a_plan_is_dlv(write_class):
    plan = "fluents: lit.\nactions: flip.\nalways: executable flip.\ncaused lit after flip.\n"
    assert dialects(read(write_class({"a/b.dl": "lamp(1).", "a/p.plan": plan}))) == {"a": ["dlv", "k"]}


def test_the_majority_does_not_break_a_file(write_class):
    class_ = read(write_class({"a.dl": "on v off.", "b.dl": "%* my first\ntry *%\n" + ONE_RULE}))
    assert class_.submissions[1].files[0].problems == ()
    assert rules(class_)["b"] == 1


@pytest.mark.parametrize(
    "start",
    ["%PDF-1.4\n", "%PDF-1.4\n%âãÏÓ\n%*\n1 0 obj\n*%\n", "%!PS-Adobe-3.0\n", "% " + "\x01" * 5000 + "\n"],
    ids=len,
)
def test_a_comment_does_not_disguise_a_program(write_class, start):
    assert rules(read(write_class({"ada/p.lp": start + TWO_RULES, "ada/q.lp": ":- a."}))) == {"ada": 3}


@pytest.mark.parametrize(
    "text",
    [
        "clingo q.lp | clingraph --out=render\n",
        "# run it\n$ clingo lamps.lp instance.lp -c n=3 0\n",
        "To run it:\npython3 -m clingo q.lp | clingraph --viz-encoding=viz.lp\n./dlv.bin -filter=lit p.dl\n",
    ],
)
def test_a_command_line_is_no_program(write_class, text):
    class_ = read(write_class({"ada/command.txt": text, "ada/p.lp": ONE_RULE}))
    assert reasons(class_) == {"ada/command.txt": "a command line"}
