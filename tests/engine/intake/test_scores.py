"""Faults that graders have reported against other detectors, each followed through to the scores."""

import json

import pytest

from tests.engine.intake.downloads import ONE_RULE, THREE_RULES, TWO_RULES, read, rules

LEVELS = ("t1", "t2", "t3", "t4", "t5")
TEMPLATE = "".join(f"given{n}(X) :- base{n}(X,{n}).\n" for n in range(20))
OTHER = ":- door(A,B), door(B,C), A != C, open(A), open(C).\n"


@pytest.fixture
def scan(kato, write_class):
    def pairs(files, *flags):
        result = kato(
            "scan", write_class(files), "--all", "--format", "json", "--technique", ",".join(LEVELS), *flags
        )
        assert result.exit_code == 0, result.output
        return {(pair["a"], pair["b"]): pair for pair in json.loads(result.stdout)["pairs"]}

    return pairs


def similarities(pair, levels=LEVELS):
    return {pair[f"{level}_{direction}"] for level in levels for direction in ("ab", "ba")}


@pytest.mark.parametrize(
    ("original", "copy"),
    [
        ("a :- b.", "a :- b.".encode("utf-16")),
        ("a.", b"\xef\xbb\xbfa."),
        ("größe(1).", "größe(1).".encode("latin-1")),
        ("% café\n" + TWO_RULES, ("% café\n" + TWO_RULES).encode("cp1252")),
        ("a :- not b.", "a :- not b."),
    ],
    ids=["utf-16", "bom", "umlauts", "cp1252 comment", "tiny"],
)
def test_twins_score_one_however_they_were_saved(scan, original, copy):
    pair = scan({"Jörg/lösung.lp": original, "kim/p.lp": copy})["Jörg", "kim"]
    assert similarities(pair) == {1}
    assert pair["lcs_program_ab"] == pair["lcs_program_ba"] == 1


def test_twins_with_a_one_fact_file_score_exactly_one_in_every_test(scan):
    work = {"p.lp": "% lamps first\n" + THREE_RULES, "f.lp": "lamp(1)."}
    pair = scan({f"{id_}/{path}": text for id_ in "ab" for path, text in work.items()})["a", "b"]
    assert similarities(pair, (*LEVELS, "lcs_program", "lcs_comments")) == {1}
    assert pair["fingerprint"] == 1
    assert all(0 <= value <= 1 for value in pair.values() if isinstance(value, float))


def test_empty_submissions_score_zero_and_stop_nothing(scan):
    pairs = scan({"a.lp": ONE_RULE, "b.lp": ONE_RULE, "c/.gitkeep": "", "d.lp": ""})
    assert similarities(pairs["a", "b"]) == {1}
    assert similarities(pairs["a", "c"]) == similarities(pairs["c", "d"]) == {0}


def test_a_class_in_which_every_submission_is_empty(scan):
    pairs = scan({"a.lp": "", "b.lp": "", "c/.gitkeep": ""})
    assert len(pairs) == 3
    assert all(similarities(pair) == {0} and not pair["flagged"] for pair in pairs.values())


def test_a_tiny_template(scan):
    assert similarities(
        scan({"a.lp": ONE_RULE, "b.lp": ONE_RULE, "_template/s.lp": "#show p/1."})["a", "b"]
    ) == {1}


def test_starter_code_is_in_no_numerator_and_no_denominator(scan):
    own = {"a": TWO_RULES, "b": TWO_RULES, "c": TWO_RULES + OTHER + "hall(1,2,3).", "d": ""}
    reformatted = TEMPLATE.replace("X", "Item").replace(":-", ":-\n   ")
    files = {f"{id_}.lp": (reformatted if id_ == "b" else TEMPLATE) + text for id_, text in own.items()}
    pairs = scan({**files, "_template/s.lp": TEMPLATE})
    assert similarities(pairs["a", "b"], (*LEVELS, "lcs_program")) == {1}
    assert (pairs["a", "c"]["t1_ab"], pairs["a", "c"]["t1_ba"]) == (1, 0.5)
    assert similarities(pairs["a", "d"], (*LEVELS, "lcs_program")) == {0}


def test_the_assignments_text_is_no_shared_comment(scan):
    task = "Switch on as few lamps as possible, so that no room stays dark."
    files = {"a.lp": f"% {task}\n% my own words\n{ONE_RULE}", "b.lp": f"% {task}\n% nothing alike\n{OTHER}"}
    assert scan(files)["a", "b"]["lcs_comments_ab"] > 0.8
    assert scan({**files, "_template/task.txt": task})["a", "b"]["lcs_comments_ab"] == 0


def test_shared_instances_are_ignored_as_a_template_or_by_a_glob(scan):
    facts = "lamp(1). lamp(2). room(hall)."
    files = {"a/p.lp": ONE_RULE, "b/p.lp": OTHER, "a/instances/1.lp": facts, "b/instances/1.lp": facts}
    assert similarities(scan(files)["a", "b"], ["t1"]) == {0.75}
    assert similarities(scan(files, "--exclude", "instances/*.lp")["a", "b"], ["t1"]) == {0}
    assert similarities(scan({**files, "_template/1.lp": facts})["a", "b"], ["t1"]) == {0}


def test_the_order_of_the_inputs_only_swaps_the_directions(kato, write_class):
    folder = write_class({"p.lp": TWO_RULES, "q.lp": "on(X) :- lamp(X), not broken(X), wired(X).\n" + OTHER})
    forth, back = (
        json.loads(kato("compare", folder / a, folder / b, "--format", "json").stdout)
        for a, b in (("p.lp", "q.lp"), ("q.lp", "p.lp"))
    )
    assert (forth["a"], back["a"]) == ("p", "q")
    assert forth["t2_ab"] == pytest.approx((2 / 3 + 0) / 2, abs=1e-6)
    for level in LEVELS[:4]:
        assert (forth[f"{level}_ab"], forth[f"{level}_ba"]) == (back[f"{level}_ba"], back[f"{level}_ab"])


def test_several_files_are_one_program(scan):
    assert similarities(
        scan({"a/1.lp": TWO_RULES, "a/2.lp": OTHER, "b.lp": OTHER + TWO_RULES})["a", "b"]
    ) == {1}


def test_a_students_own_attempts_are_never_a_pair(scan):
    pairs = scan({"alice/v1.lp": TWO_RULES, "alice/v2.lp": THREE_RULES, "bob/p.lp": TWO_RULES})
    assert list(pairs) == [("alice", "bob")]
    assert pairs["alice", "bob"]["t1_ba"] == 1


def test_earlier_years_are_labelled_and_not_compared_with_each_other(scan, write_class):
    old = write_class({"g1/p.lp": TWO_RULES, "g2/p.lp": OTHER}, "2024/hw")
    pairs = scan({"g1/p.lp": TWO_RULES}, "--archive", old)
    assert set(pairs) == {("2024/hw/g1", "g1"), ("2024/hw/g2", "g1")}
    assert similarities(pairs["2024/hw/g1", "g1"]) == {1}


def test_staff_are_in_no_pair_and_a_team_is_not_flagged(scan):
    files = {f"{id_}.lp": THREE_RULES for id_ in ("a", "b", "c", "tutor")}
    pairs = scan({**files, "kato.toml": "staff = ['tutor']\nteams = [['a', 'b']]"}, "--threshold", "0.9")
    assert {ids: pair["flagged"] for ids, pair in pairs.items()} == {
        ("a", "b"): False,
        ("a", "c"): True,
        ("b", "c"): True,
    }


def test_a_copied_exercise_does_not_drown(scan):
    files = {"a/lamps.lp": ONE_RULE, "b/lamps.lp": ONE_RULE, "a/doors.lp": OTHER, "b/doors.lp": "shut(1)."}
    files["kato.toml"] = "[exercises]\nlamps = ['lamps.lp']\ndoors = ['doors.lp']"
    assert similarities(scan(files)["a", "b"], ["t1"]) == {0.5}
    assert similarities(scan(files, "--exercise", "lamps")["a", "b"]) == {1}


def test_one_new_file_against_fifteen_hundred_old(kato, write_class):
    old = write_class({f"s{n}.lp": f"p(X) :- q(X,{n}), not r{n % 7}(X)." for n in range(1500)}, "old")
    new = write_class({"new.lp": "p(X) :- q(X,700), not r0(X)."})
    pairs = json.loads(kato("scan", new, "--archive", old, "--all", "--format", "json").stdout)["pairs"]
    assert len(pairs) == 1500
    assert [pair["b"] for pair in pairs if pair["t1_ab"] == 1] == ["old/s700"]


def test_every_file_of_the_real_classes_is_read(shared):
    for folder in sorted((shared / "corpus" / "classes").iterdir()):
        class_ = read(folder)
        assert class_.skipped == ()
        assert list(rules(class_)) == sorted(child.name for child in folder.iterdir())
