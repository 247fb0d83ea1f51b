"""The commands on a class whose programs lie inside notebooks, scripts and documents."""

import json
import zipfile

import pytest

from tests.engine.intake.documents import docx, notebook, pdf
from tests.engine.intake.downloads import ONE_RULE, THREE_RULES

CLASS = {
    "Lovelace/lovelace.ipynb": notebook(
        ("markdown", "By Lovelace"), f"%%clingo\n{ONE_RULE}", f"%%clingo\n{THREE_RULES}"
    ),
    "Hopper/hopper.pdf": pdf("By Hopper", f"% Hopper's rules\n{THREE_RULES}"),
    "Noether/a.docx": docx(f"Noether wrote this.\n{THREE_RULES}"),
    "Turing/a.py": f'import clingo  # Turing\nctl.add("base", [], """{THREE_RULES}""")',
    "Church/a.lp": f"#script (python)\n# Church\nctl.add('base', [], '''{THREE_RULES}''')\n#end.",
    "Curry/curry.rar": b"Rar!\x1a\x07",
    "Kleene/kleene.rar": b"Rar!\x1a\x07",
}
NAMES = [path.partition("/")[0] for path in CLASS]


def checked(kato, source):
    return json.loads(kato("check", source, "--format", "json").stdout)["submissions"]


def test_check_lists_a_notebook_once_and_who_was_not_checked(kato, write_class):
    by_id = {submission["id"]: submission for submission in checked(kato, write_class(CLASS))}
    [file] = by_id["Lovelace"]["files"]
    assert (file["path"], file["parts"]) == ("lovelace.ipynb", ["cell 2", "cell 3"])
    assert [id_ for id_, submission in by_id.items() if submission["not_checked"]] == ["Curry", "Kleene"]
    assert (
        "  Curry: a file that may hold the program could not be read"
        in kato("check", write_class(CLASS)).stdout
    )


def test_scan_names_who_was_not_checked_and_their_equal_files(kato, write_class):
    result = kato("scan", write_class(CLASS))
    assert "2 submissions not checked, as a part could not be read: Curry, Kleene." in result.stderr
    assert "identical in Curry, Kleene" in result.stderr


def test_compare_gives_cell_and_page(kato, write_class):
    folder = write_class(CLASS)
    result = kato(
        "compare", folder / "Lovelace/lovelace.ipynb", folder / "Hopper/hopper.pdf", "--format", "json"
    )
    last = json.loads(result.stdout)["matches"][-1]
    assert [(last[side]["path"], last[side]["line"]) for side in "ab"] == [
        ("lovelace.ipynb:cell 3", 4),
        ("hopper.pdf:page 2", 4),
    ]


@pytest.mark.parametrize("flags", [(), ("--anonymous",)], ids=["named", "anonymous"])
def test_a_saved_run_reads_like_its_class(kato, write_class, tmp_path, flags):
    folder, saved = write_class(CLASS), tmp_path / "run.kato"
    assert kato("export", folder, "--output", saved, *flags).exit_code == 0
    before = json.loads(kato("check", folder, "--format", "json", *flags).stdout)["submissions"]
    for old, new in zip(before, checked(kato, saved), strict=True):
        assert [old[key] for key in ("id", "rules", "not_checked")] == [
            new[key] for key in ("id", "rules", "not_checked")
        ]
        assert [file.get("parts") for file in old["files"]] == [file.get("parts") for file in new["files"]]
    with zipfile.ZipFile(saved) as packed:
        everything = b"".join(map(packed.read, packed.namelist())).lower()
    assert [name for name in NAMES if name.lower().encode() in everything] == ([] if flags else NAMES)
