import pytest

from tests.engine.course.terms import NUMBER, write_term

ADA, BO = NUMBER["s05"], NUMBER["s17"]


@pytest.fixture
def term(kato, tmp_path):
    folder = write_term(tmp_path / "term", top='title = "Logic <2026>"\nstatement = "I spoke to Bo Berg."')
    note = ("--note", "Cem Yurt told on Bo <b>", "--reviewer", "anna")
    kato("verdict", folder, "--assignment", "hw1", "s05", "s17", "confirmed", *note)
    return folder


@pytest.fixture
def page(kato, term, tmp_path):
    def export(*flags):
        result = kato("export", term, "--output", tmp_path / "term.html", *flags)
        assert result.exit_code == 0, result.stderr
        return (tmp_path / "term.html").read_text()

    return export


def test_a_pairs_document_has_every_assignment_and_names_nobody_else(page):
    text = page("--pair", ADA, "s17")
    for said in (
        "Logic &lt;2026&gt;",
        "Confirmed in hw1.",
        "Flagged in hw2.",
        "by anna",
        "I spoke to Bo Berg.",
    ):
        assert said in text
    assert "[name] told on Bo &lt;b&gt;" in text
    assert text.count("what the two have in common") == 2
    assert "Cem" not in text


def test_the_ids_in_a_terms_examples_are_given_their_names(page):
    assert "<b>s17</b> is the submission of Bo Berg" in page("--pair", ADA, BO)
    own = page("--student", ADA)
    assert "<b>s05</b> is the submission of Ada" in own and "s17" not in own
    assert "is the submission of" not in page("--pair", "s05", "s17", "--anonymous")


def test_an_anonymous_document_is_asked_for_by_id_but_not_by_number(kato, term, page, tmp_path):
    assert "s05" not in page("--pair", "s05", "s17", "--anonymous")
    refused = kato("export", term, "--output", tmp_path / "term.html", "--about", ADA, "--anonymous")
    assert refused.exit_code == 1 and "anonymous mode knows no names or numbers" in refused.stderr


def test_only_the_words_that_are_used_are_explained(page):
    text = page("--pair", ADA, BO)
    assert "<em>Literals</em>" not in text and "<em>feeds nothing</em>" not in text


def test_the_graders_document_on_a_student_names_the_partners(page):
    assert f"hw2: what is shared with Bo Berg ({BO})" in page("--about", "ada ost")


@pytest.mark.parametrize("pair", [(), ("--pair", BO, ADA)])
def test_the_students_version_has_no_notes_and_no_other_names(page, pair):
    text = page("--student", ADA, *pair)
    assert f"Ada Ost ({ADA})" in text
    assert "another student" in text
    for secret in ("Berg", BO, "s17", "anna", "told"):
        assert secret not in text


def test_an_anonymous_document_names_nobody(kato, term, page):
    pseudonym = kato("overview", term, "--anonymous", "--format", "csv").stdout.splitlines()[1].split(",")[0]
    text = page("--about", pseudonym, "--anonymous")
    assert "Confirmed in hw1." in text
    for secret in ("Ada", "Berg", "Cem", ADA, BO, "s05", "s17"):
        assert secret not in text


def test_a_student_without_findings_gets_a_page_that_says_so(page):
    text = page("--student", "s01")
    assert "Nothing is flagged or confirmed" in text
    assert "No submission was found." in text


def test_a_pdf_holds_the_same(kato, term, tmp_path):
    from pypdf import PdfReader

    assert kato("export", term, "--output", tmp_path / "term.pdf", "--pair", ADA, BO).exit_code == 0
    assert "Confirmed in hw1" in PdfReader(tmp_path / "term.pdf").pages[0].extract_text()


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (("a.html",), "For the whole term, give --about ID"),
        (("a.csv", "--student", ADA), "End the file name in .html or .pdf"),
        (("a.html", "--student", "Ada Osd"), "Did you mean Ada Ost?"),
        (("a.html", "--pair", ADA, "s05"), "both are Ada Ost"),
        (("a.html", "--pair", ADA, BO, "--student", "s01"), "s01 is not in this pair"),
    ],
)
def test_what_cannot_be_written_is_explained(kato, term, tmp_path, flags, said):
    result = kato("export", term, "--output", tmp_path / flags[0], *flags[1:])
    assert result.exit_code
    assert said in result.stderr


@pytest.mark.parametrize("flags", [(), ("--anonymous",)])
def test_an_earlier_year_called_like_the_assignment_does_not_hide_its_name(kato, term, page, flags):
    (term / "old/hw1").mkdir(parents=True)
    (term / "old/hw1/mvogt.dl").write_text("a :- b.\n")
    text = page("--assignment", "hw1", "--pair", "s05", "s17", "--archive", term / "old/hw1", *flags)
    assert "Similarity report: hw1" in text


def test_submissions_that_only_their_id_joins_are_said_to_be(term, page):
    assert "by their id alone" not in page("--about", ADA)
    (term / "one/s01.dl").rename(term / "one/guest.dl")
    assert "by their id alone" in page("--about", "guest")
