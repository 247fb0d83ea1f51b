import json

import pytest

from kato_engine.errors import KatoError
from tests.engine.intake.documents import notebook, notebook_data, places
from tests.engine.intake.downloads import ONE_RULE, THREE_RULES, TWO_RULES, paths, read, reasons, rules

TASK = ("markdown", "# Lamps\n\nWrite rules such as\n\n```\nexample(X) :- given(X).\n```\nfor the house.")
CELLS = (
    TASK,
    "import clingo\n%matplotlib inline",
    f"%%file lamps.lp\n% Größe “ok”\n{TWO_RULES}",
    "!clingo lamps.lp 0",
)
LIT, DARK = TWO_RULES.splitlines()


def only(write_class, content, name="hw.ipynb"):
    return read(write_class({f"ada/{name}": content})).submissions[0]


def test_rules_have_their_cell_and_line(write_class):
    submission = only(write_class, notebook(*CELLS, "\n%%clingo 0 --warn none\n\n:- dark(hall)."))
    assert places(submission) == [
        ("hw.ipynb:cell 3", 3, LIT),
        ("hw.ipynb:cell 3", 4, DARK),
        ("hw.ipynb:cell 5", 4, ":- dark(hall)."),
    ]
    assert [comment.text for file in submission.files for comment in file.comments] == [' Größe "ok"']
    assert not any(file.problems for file in submission.files)


@pytest.mark.parametrize(
    "cell",
    [
        f"%%writefile -a 'my lamps.asp'\n{ONE_RULE}",
        f"%%writefile lamps\n{ONE_RULE}",
        f"%%file lamps.txt\n{ONE_RULE}",
        f"%%script clingo -n 0\n{ONE_RULE}",
        f"%%dlv\n{ONE_RULE}",
        f"%%bash\nclingo <<EOF\n{ONE_RULE}EOF\n",
        f"%%file solve.py\nimport clingo\nctl.add('base', [], '{LIT}')\n",
        f"%%time\nctl.add('base', [], '''\n{ONE_RULE}''')\nctl.solve()",
        ONE_RULE,
        ("raw", ONE_RULE),
    ],
)
def test_each_way_to_put_rules_into_a_cell(write_class, cell):
    assert [text for *_, text in places(only(write_class, notebook(TASK, "rate = 1.", cell)))] == [LIT]


def test_a_mistake_in_a_cell_is_reported_there_and_costs_no_other_cell(write_class):
    submission = only(write_class, notebook("%%clingo\nlamp(1\n", f"%%clingo\n{ONE_RULE}"))
    assert [(p.path, p.line) for file in submission.files for p in file.problems] == [("hw.ipynb:cell 1", 2)]
    assert places(submission) == [("hw.ipynb:cell 2", 2, LIT)]


def resaved(change=lambda data: data, **options):
    return json.dumps(change(notebook_data(*CELLS)), **options)


def with_sources(data, source):
    return data | {"cells": [cell | {"source": source("".join(cell["source"]))} for cell in data["cells"]]}


def in_format_3(data):
    cells = [{"input" if c["cell_type"] == "code" else "source": c.pop("source")} | c for c in data["cells"]]
    return {"metadata": {}, "nbformat": 3, "worksheets": [{"cells": cells}]}


@pytest.mark.parametrize(
    "saved",
    [
        resaved(),
        resaved(ensure_ascii=False, indent=2),
        resaved(ensure_ascii=False, indent=1).replace("\n", "\r\n").encode("utf-8-sig"),
        resaved(ensure_ascii=False).encode("utf-16"),
        resaved(ensure_ascii=False).encode("cp1252"),
        resaved(lambda data: dict(reversed(data.items()))),
        resaved(lambda data: with_sources(data, str)),
        resaved(lambda data: with_sources(data, lambda text: text.replace("\n", "\r\n"))),
        resaved(in_format_3),
    ],
    ids=lambda saved: "",
)
@pytest.mark.parametrize("name", ["hw.ipynb", "hw.ipynb.txt", "hw.json"])
def test_a_notebook_gives_the_same_rules_however_it_was_saved(write_class, saved, name):
    submission = only(write_class, saved, name)
    assert places(submission) == [(f"{name}:cell 3", 3, LIT), (f"{name}:cell 3", 4, DARK)]
    assert submission.files[0].comments[0].text == ' Größe "ok"'


@pytest.mark.parametrize(
    "damaged",
    [notebook(*CELLS)[:300], "{", "{}", "[]", '{"cells": 3}', '{"cells": [3]}', '{"cells":' + "[" * 200_000],
    ids=lambda damaged: damaged[:12],
)
def test_a_damaged_notebook_is_named_and_its_student_not_checked(write_class, damaged):
    class_ = read(write_class({"ada/hw.ipynb": damaged, "bo/p.lp": ONE_RULE}))
    assert "a damaged notebook" in reasons(class_)["ada/hw.ipynb"]
    assert [bool(submission.not_checked) for submission in class_.submissions] == [True, False]


def test_cells_of_text_count_only_where_the_code_has_no_rule(write_class):
    answer = ("markdown", f"My answer:\n\n{TWO_RULES}")
    assert [path for path, *_ in places(only(write_class, notebook("print(1)", answer)))] == [
        "hw.ipynb:cell 2"
    ] * 2


def test_loose_notebooks_are_submissions_and_one_that_repeats_a_file_is_skipped(write_class):
    folder = write_class(
        {"ada.ipynb": notebook(*CELLS), "bo/hw.ipynb": notebook(*CELLS), "bo/lamps.lp": THREE_RULES}
    )
    class_ = read(folder)
    assert paths(class_) == {"ada": ["ada.ipynb:cell 3"], "bo": ["lamps.lp"]}
    assert "other files" in reasons(class_)["bo/hw.ipynb"]


def test_a_notebook_is_a_template(write_class):
    sheet = notebook(
        ("markdown", "Every room needs one lamp.\n\n    quoted(R) :- room(R)."), f"%%clingo\n{ONE_RULE}"
    )
    template = write_class({"sheet.ipynb": sheet}, "given") / "sheet.ipynb"
    answer = notebook(f"%%clingo\n% Every room needs one lamp.\n{TWO_RULES}quoted(X) :- room(X).")
    class_ = read(write_class({"ada/hw.ipynb": answer}), templates=(template,))
    assert rules(class_) == {"ada": 1}
    assert class_.submissions[0].files[0].comments[0].starter


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("sheet.ipynb", notebook("import clingo"), "without a program"),
        ("sheet.ipynb", notebook(*CELLS)[:99], "damaged notebook"),
        ("run.py", "import clingo\nprint('Done.')\n", "another language"),
        ("empty.lp", "", "empty"),
        ("folder/run.py", "import clingo\n", "no file in it"),
        ("folder/.DS_Store", "x", "no file in it"),
    ],
)
def test_a_template_that_yields_nothing_is_an_error(write_class, name, content, cause):
    template = write_class({name: content}, "given") / name.partition("/")[0]
    with pytest.raises(KatoError, match=f"{template.name} .*{cause}"):
        read(write_class({"ada.lp": ONE_RULE}), templates=(template,))


def test_facts_in_a_cell_of_code_do_not_displace_the_rules_in_one_of_text(write_class):
    content = notebook("%%file instance.lp\nlamp(1).", ("markdown", ONE_RULE), ("markdown", "example(1)."))
    assert [text for *_, text in places(only(write_class, content))] == ["lamp(1).", LIT]


@pytest.mark.parametrize(
    ("magic", "kernel"), [("", "prolog"), ("%%file a.pl\n", "python"), ("%%prolog\n", "python")]
)
def test_a_cell_of_prolog(write_class, magic, kernel):
    [file] = only(write_class, notebook(f"{magic}first([H|_], H) :- atom(H), !.", language=kernel)).files
    assert (file.dialect, len(file.statements), file.problems) == ("prolog", 1, ())
