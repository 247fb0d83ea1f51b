import pytest

from tests.engine.export.pages import IDA, MARKUP, NAMES, OMAR, TOVE, Page


@pytest.fixture
def source(sample_corpus, write_class):
    """The sample class, with invented names for its ring and for one honest student."""
    files = {f"{NAMES.get(path.stem, path.stem)}.dl": path.read_text() for path in sample_corpus.glob("*.dl")}
    files["_template/market.dl"] = (sample_corpus / "_template/market.dl").read_text()
    files[f"{IDA}.dl"] += f"% Author: Ida Novak, with thanks to Tove {MARKUP} \u202e\n"
    files[f"{OMAR}/quist_final.dl"] = (
        files.pop(f"{OMAR}.dl")
        + '% Omar wrote this\nsigned("Omar Q.").\nquist_check :- takings(0).\nby Omar (.\n'
    )
    files["kato.toml"] = f'staff = ["s04"]\nteams = [["{TOVE}", "s02"]]\nexclude = ["*hallas*.bak"]\n'
    return write_class(files)


@pytest.fixture
def export(kato, source, tmp_path):
    def run(name, *flags):
        result = kato("export", source, "--output", tmp_path / name, *flags)
        assert result.exit_code == 0, result.stderr
        return Page((tmp_path / name).read_text()) if name.endswith(".html") else tmp_path / name

    return run


@pytest.fixture
def judge(kato, source):
    def run(a, b, verdict, note="", reviewer="tutor1", *flags):
        result = kato("verdict", source, a, b, verdict, "--note", note, "--reviewer", reviewer, *flags)
        assert result.exit_code == 0

    return run


@pytest.fixture
def pdf_pages():
    """Reads the text of each page of a PDF. Skips the test where no PDF can be made."""
    from kato_engine.export.pdf import why_no_pdf

    if missing := why_no_pdf():
        pytest.skip(missing)
    from pypdf import PdfReader

    return lambda path: [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]
