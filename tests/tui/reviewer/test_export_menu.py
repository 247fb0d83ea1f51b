"""The entries of `e` that make documents."""

from tests.tui.reviewer.grader import reviewing


async def test_one_entry_writes_every_confirmed_case_with_the_statement(sample, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (sample / "kato.toml").write_text('document-format = "html"\n')
    async with reviewing(sample) as grader:
        await grader.press("e", "e", "enter")
        await grader.sees("No pair of this class is confirmed")
        await grader.saves("q", "/", *"s05 s17", "enter", "c")
        await grader.press("e", "t", *"Seen twice", "enter", "u", "e", "enter")
        await grader.sees("Exported to")
        await grader.press("e", "e", "enter")
        assert "Use this folder?" in grader.text
    documents = {path.name: path.read_text() for path in (tmp_path / "sample-confirmed").iterdir()}
    assert sorted(documents) == ["case-s05-s17.html", "for-s05.html", "for-s17.html"]
    assert all("Seen twice" in text and " in full</h3>" in text for text in documents.values())
