"""Pseudonyms and documents find a name in the same way."""

import pytest

from kato_engine.names.finder import NameFinder
from kato_engine.names.redaction import WITHHELD, Redactor
from tests.engine.names.test_pseudonyms import mask_of


@pytest.mark.parametrize(
    ("name", "before", "typed", "after"),
    [
        ("Boris Quill", '"', "BorisQuill", '99"'),
        ("Boris Quill", "", "quill", "Helper"),
        ("Boris Quill", "my", "Quill", "2"),
        ("Boris Quill", "by", "QUILL", "Helper"),
        ("Boris Quill", "v2", "quill", "_x"),
        ("Boris Quill", "", "quillboris", "7"),
        ("Boris Quill", "", "Quill, Boris", "."),
        ("Boris Quill", "", "Qu\u00adill", ""),
        ("Boris Quill", "", "Ｑｕｉｌｌ", ""),
        ("quillboris", "by ", "Boris Quill", ""),
        ("quill99", "ask ", "Quill", ""),
        ("Jörg Müller", "", "Mu\u0308ller", "1"),
        ("Jörg Müller", "mein", "MÜLLER", ""),
        ("Jo\u0308rg Mu\u0308ller", "", "Mueller", "Plan"),
        ("Zoë Dahl", "", "Zoe\u0308", "Plan"),
        ("Ian McDonald", "", "mcdonald", ""),
        ("Ian Mcdonald", "", "McDonald", ""),
        ("Aoife O'Brien", "", "aoife_obrien", ""),
        ("Jens Straße", "", "STRASSE", ""),
        ("Иван Петров", "мой", "Петров", "2"),
        ("李伟", "抄自", "李伟", "的"),
        ("s014", "from", "S014", "_v2"),
    ],
)
def test_both_find_a_name(name, before, typed, after):
    text, mask = before + typed + after, mask_of({"u100": name, "u200": "Ann Other"})
    assert mask.free_text(text) == before + mask.id("u100") + after
    assert Redactor([("u100", name)], []).prose(text) == before + WITHHELD * len(typed) + after


@pytest.mark.parametrize(
    "text", ["tranquillity", "s0145", "pos014", "p(S, 014)", "an na", "a 12", "the student"]
)
def test_both_leave_other_words(text):
    names = ["Boris Quill", "s014", "anna", "a", "12", "student_7x"]
    assert mask_of(names).free_text(text) == Redactor([[name] for name in names], []).prose(text) == text


@pytest.mark.parametrize(
    ("text", "prose", "code"),
    [
        ("by MAX ROTH.", "by ########.", "by ########."),
        ("MaxRoth_v2", "#######_v2", "#######_v2"),
        ("p(Max), maximum", "p(###), maximum", "p(Max), maximum"),
        ("Zoë and zoe\u0308", "### and ####", "Zoë and zoe\u0308"),
        ("Ann Roth, not Ann Lind", "Ann Roth, not ########", "Ann Roth, not ########"),
        ("a 12 k0123456", "a 12 ########", "a 12 ########"),
    ],
)
def test_code_loses_only_whole_names_and_those_who_may_be_named_stay(text, prose, code):
    redactor = Redactor([("k0123456", "Max Roth"), ("a", "Zoe Dahl"), ("12", "Ann Lind")], ["Ann Roth"])
    assert redactor.prose(text).replace(WITHHELD, "#") == prose
    assert redactor.code(text).replace(WITHHELD, "#") == code


@pytest.mark.parametrize(
    ("text", "found"),
    [("Müllers Lösung", ["Müllers"]), ("Mark Müllers rule", ["Mark Müllers"]), ("marks(X), Marksman", [])],
)
def test_a_genitive_with_its_capital_is_found(text, found):
    finder = NameFinder({"mm": ["Mark Müller"]})
    assert [text[each.start : each.end] for each in finder.find(text)] == found
