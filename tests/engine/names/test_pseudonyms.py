import pytest

from kato_engine.model.owners import Owner, Person
from kato_engine.model.submissions import ClassSummary, SubmissionSummary
from kato_engine.names.pseudonyms import KEY_VARIABLE, Mask
from kato_engine.names.redaction import WITHHELD, Redactor
from tests.engine.store.classes import assignment, program, run_on


def mask_of(ids, enabled=True):
    names = ids if isinstance(ids, dict) else dict(zip(ids, ids, strict=True))
    return Mask(
        ClassSummary("hw", tuple(SubmissionSummary(i, names[i], (), 0) for i in sorted(names))), enabled
    )


def test_pseudonyms_are_distinct_reversible_and_out_of_order():
    ids = [f"s{n:05}" for n in range(20_000)]  # enough for short pseudonyms to collide
    mask = mask_of(ids)
    shown = [mask.id(id_) for id_ in ids]
    assert len({len(pseudonym) for pseudonym in shown}) == 2
    assert [mask.real_id(pseudonym) for pseudonym in shown] == ids
    assert 0.45 < sum(a < b for a, b in zip(shown, shown[1:], strict=False)) / len(ids) < 0.55  # noqa: RUF007


def test_a_pseudonym_survives_late_hand_ins_and_changes_with_the_key(monkeypatch):
    shown = mask_of(["ada", "ben"]).id("ben")
    assert mask_of(["aaron", "ada", "ben"]).id("ben") == shown
    monkeypatch.setenv(KEY_VARIABLE, "spring")
    assert mask_of(["ada", "ben"]).id("ben") != shown


def test_notes_lose_ids_names_and_parts_of_names():
    mask = mask_of({"u100": "Zoë Lindqvist", "u1001": "Max Lindqvist", "a": "a"})
    zoe, max_ = mask.id("u100"), mask.id("u1001")
    note = "ZOË met u1001 at a lab; see u100_v2 and Max Lindqvist. Lindqvist hit the maximum."
    assert (
        mask.free_text(note) == f"{zoe} met {max_} at a lab; see {zoe}_v2 and {max_}. [name] hit the maximum."
    )


def test_code_keeps_its_place_and_all_else_is_blank(write_class):
    text = '% by Ada\np(X) :- %* Ada *% q(X,"5%").\n#include "ada.lp".\nThanks, Ada!.\n#show p/1.\n'
    run = run_on(write_class(assignment() | {"ada/main.dl": text}))
    shown = Mask(run.summary, True).text(run.class_.submissions[0].files[0])
    assert [len(line) for line in shown.split("\n")] == [len(line) for line in text.split("\n")]
    assert shown.split() == ["p(X)", ":-", 'q(X,"5%").', "#show", "p/1."]


@pytest.fixture
def run(write_class):
    files = {
        "ada/by_lovelace.dl": "p(X) :- q(X).\nlovelace wrote( this.",
        "ben/turing.report.pdf": b"%PDF-1.4",
        "cleo/hopper.dl": "p(X) :- r(X).",
        "kato.toml": 'staff = ["dan"]\nteams = [["ada", "wirth"]]\nexclude = ["hopper.dl"]',
    }
    return run_on(write_class(assignment() | files))


def test_the_summary_names_nobody(run):
    shown = Mask(run.summary, True).summary()
    for name in ("ada", "ben", "cleo", "dan", "lovelace", "turing", "hopper", "wirth"):
        assert name in repr(run.summary)
        assert name not in repr(shown)
    assert len(shown.skipped) == len(run.summary.skipped)
    assert [s.id for s in shown.submissions] == sorted(s.id for s in shown.submissions)


def test_a_mask_that_is_off_changes_nothing(run):
    mask, file = Mask(run.summary, False), run.class_.submissions[0].files[0]
    assert (mask.id("ada"), mask.path("ada", file.path), mask.free_text("ada")) == ("ada", file.path, "ada")
    assert (mask.text(file), mask.summary()) == (file.text, run.summary)


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("Jörg Müller", "Mueller"),
        ("Jörg Müller", "JORG"),
        ("Jörg Müller", "joergmueller"),
        ("Mueller_Joerg_jm_7", "Müller"),
        ("Łucja Zoë", "Lucja"),
        ("Li Wu", "Wu"),
    ],
)
def test_a_name_is_hidden_however_it_is_typed(name, typed):
    mask = mask_of({"u100": name, "u200": "An Do"})
    assert mask.free_text(f"Do ask {typed}, an li tag") == f"Do ask {mask.id('u100')}, an li tag"
    page = Redactor([("u100", name), ("u200", "An Do")], []).prose(f"Do ask {typed}, an li tag")
    assert page == f"Do ask {WITHHELD * len(typed)}, an li tag"


def test_someone_whom_only_the_settings_name_is_hidden_in_any_wording(run):
    assert "wirth" not in Mask(run.summary, True).free_text("Nobody is called wirth; ask Wirth").lower()


def test_a_roster_and_a_platform_add_texts_for_a_person():
    person = Person("Boris Quill", "01234567", "bq.x@uni.example", "bquill")
    submissions = (SubmissionSummary("u100", "u100", (), 0, owner=Owner(listed=(person,))),)
    mask = Mask(ClassSummary("hw", submissions, mentioned=(("Nora Absent", "07654321"),)), True)
    shown, absent = mask.id("u100"), mask.id("Nora Absent")
    note = "Quill, e01234567, bq.x@uni.example, bquill; Nora 07654321 at uni"
    assert mask.free_text(note) == f"{shown}, e{shown}, {shown}, {shown}; {absent} {absent} at uni"
    assert "Quill" not in repr(mask.summary()) and "Nora" not in repr(mask.summary())


def test_masking_twice_changes_nothing():
    mask = mask_of([f"{a}{b}{c}" for a in "bdlm" for b in "aeiou" for c in "bdlmn"])
    once = mask.free_text(" ".join(mask.real_id(s.id) for s in mask.summary().submissions))
    assert mask.free_text(once) == once


def test_a_note_with_a_decomposed_accent_names_nobody(kato, write_class):
    source = write_class(assignment(students=["ada", "ben"]) | {"Müller/main.dl": "p(X) :- q(X)."})
    kato("verdict", source, "ada", "ben", "cleared", "--note", "Mu\u0308ller saw it")
    output = kato("verdicts", source, "--anonymous").stdout
    assert "ller" not in output and "saw it" in output


def test_the_students_version_hides_the_other_in_their_identifiers(kato, write_class, tmp_path):
    rules = 'quillHelper(X) :- p(X,"BorisQuill99").\n' + program("both")
    source = write_class({"Boris Quill/main.dl": rules, "Ada King/main.dl": rules})
    page = tmp_path / "letter.html"
    kato("export", source, "--output", page, "--pair", "Ada King", "Boris Quill", "--student", "Ada King")
    text = page.read_text().lower()
    assert "helper" in text and "quill" not in text and "boris" not in text
