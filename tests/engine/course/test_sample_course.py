import json

from kato_tui.bundled import bundled


def test_the_sample_course_shows_what_its_readme_says(kato):
    result = kato("overview", bundled("sample_course"), "--format", "json")
    rows = {row["name"]: row for row in json.loads(result.stdout)["students"]}
    work = {name: row["assignments"] for name, row in rows.items()}
    bo = [rows["Bo Berg"]["student"]]
    assert [each["flagged_with"] for each in work["Ada Ost"].values()] == [bo, [], bo]
    holders = {name for name, own in work.items() if own["hw2"]["references"] == ["reference/hw2"]}
    assert holders == {"Dana Lind", "Emil Novak", "Kai Sato"}
    assert work["Hana Weber"]["hw2"]["flagged_with"] == []
    assert work["Fay Silva"]["hw3"]["flagged_with"] == ["2025/hw3/mvogt"]
    assert work["Kai Sato"]["hw3"] is None
