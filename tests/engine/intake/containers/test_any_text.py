import random

import pytest

from kato_engine.intake.containers.opening import contents_of
from tests.engine.intake.documents import notebook

PIECES = [
    *("a :- b.", "p(1).", ":~ a.", "[1@1]", "% c", "%*", "*%", "/*", "*/", "{", "}", "{n}", "(", ")", "."),
    *('"', "'", '"""', "`", "```", "```python", "\\", "\\n", "\\ud800", "%d", "$x", 'f"', 'R"(', "[[", "]]"),
    *(
        "\n",
        "\n",
        "\n",
        " ",
        " += ",
        " + ",
        ",",
        "1 ",
        "2 ",
        "> ",
        "<p>",
        "</p>",
        "<<A",
        "%%file ",
        "%%clingo",
    ),
]


@pytest.mark.parametrize("suffix", ["md", "py", "cpp", "lua", "sh", "html", "ipynb"])
def test_any_text_gives_parts_or_a_reason_and_no_line_that_it_lacks(suffix):
    chance = random.Random(suffix)
    for _ in range(300):
        text = "".join(chance.choices(PIECES, k=chance.randrange(40)))
        data = notebook(text, ("markdown", text)) if suffix == "ipynb" else text
        contents = contents_of(f"a.{suffix}", data.encode())
        assert contents.parts or contents.refusal
        for part in contents.parts:
            assert part.text.encode().decode() == part.text
            assert suffix == "html" or part.text.rstrip().count("\n") <= text.count("\n")
