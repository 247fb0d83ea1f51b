import csv
import io

import pytest

from kato_engine.export.spreadsheet import write_records
from tests.engine.export.pages import IDA, WEN


def test_semicolons_come_with_decimal_commas_and_leave_text_alone(export, judge):
    note = 'Line 3.5; "same", twice'
    judge(IDA, WEN, "confirmed", note)

    def row(delimiter, *flags):
        text = export("out.csv", "--pair", IDA, WEN, *flags).read_text("utf-8-sig")
        return next(csv.DictReader(text.splitlines(), delimiter=delimiter))

    plain, european = row(","), row(";", "--csv-style", "semicolon")
    assert european["note"] == note
    assert european["t4_ab"] == "1,000000"
    assert european == {
        name: cell if name == "note" else cell.replace(".", ",") for name, cell in plain.items()
    }


def test_a_scan_takes_the_style_from_the_settings(kato, source):
    (source / "kato.toml").write_text('csv-style = "semicolon"\n')
    assert kato("scan", source, "--format", "csv").stdout.startswith("rank;a;b;")
    assert kato("scan", source, "--format", "csv", "--csv-style", "comma").stdout.startswith("rank,a,b,")


@pytest.mark.parametrize(("text", "cell"), [("=1", "'=1"), ("a;=1", '"a;\'=1"'), ("a,=1", '"a,\'=1"')])
def test_no_formula_starts_whichever_separator_the_spreadsheet_expects(text, cell):
    stream = io.StringIO()
    write_records(stream, ["score", "note"], [[0.5, text]], style="semicolon")
    assert stream.getvalue() == f"score;note\n0,500000;{cell}\n"
