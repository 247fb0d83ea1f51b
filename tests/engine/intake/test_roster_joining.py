"""Which row of a roster a submission is, who is missing, and whose earlier work is their own."""

import pytest

from kato_engine import intake
from kato_engine.intake.settings import options_for
from kato_engine.model.owners import key_of, teams_of
from tests.engine.intake.downloads import ONE_RULE, zipped

ROSTER = """\
name,number,email,group
Ada Marie Öst,0012345,aost@example.org,Monday
Can Yılmaz,2222222,can@example.org,Friday
"""


@pytest.fixture
def gather(write_class):
    def gather_class(files, roster=None, earlier=(), **settings):
        if roster:
            settings["roster"] = write_class({"list.csv": roster}, "office") / "list.csv"
        if earlier:
            settings["archives"] = (write_class(dict.fromkeys(earlier, ONE_RULE), "2024"),)
        return intake.gather(options_for(write_class(dict.fromkeys(files, ONE_RULE)), **settings))

    return gather_class


def numbers(handin):
    return {submission.id: submission.owner.number for submission in handin.submissions}


def moodle(*people):
    return [f"{who}_assignsubmission_file/p.lp" for who in people]


@pytest.mark.parametrize(
    "files",
    [
        moodle("Ada Marie Öst_1", "Can Yılmaz_2"),
        moodle("Ada Öst_1", "Yılmaz, Can_2"),
        ["östadamarie_11_901_p.lp", "yılmazcan_12_902_p.lp"],
        ["Sheet_aost_attempt_2025-03-01-10-00-00_p.lp", "Sheet_can_attempt_2025-03-01-10-00-00_p.lp"],
        ["Oest_Ada Marie_x1_41/p.lp", "Y__lmaz_Can_x2_42/p.lp"],
        ["12345.lp", "2222222.lp"],
        ["0012345_lamps.lp", "hw3-2222222.lp"],
        ["AOST@example.org/p.lp", "can.yilmaz/p.lp"],
    ],
    ids=lambda files: files[0],
)
def test_one_person_has_one_key_on_every_platform_and_keeps_the_id(gather, files):
    handin = gather(files, ROSTER)
    found = sorted((tuple(map(key_of, s.owner.listed)), s.name, s.owner.group) for s in handin.submissions)
    assert found == [(("12345",), "Ada Marie Öst", "Monday"), (("2222222",), "Can Yılmaz", "Friday")]
    assert list(numbers(handin)) == list(numbers(gather(files)))
    assert handin.notices == ()


def test_who_did_not_hand_in_and_who_is_not_listed(gather):
    handin = gather(["12345.lp", "guest.lp", "tutor.lp"], ROSTER, staff=("tutor",))
    assert [person.name for person in handin.not_handed_in] == ["Can Yılmaz"]
    assert [id_ for id_, _ in handin.unlisted] == ["guest"]
    assert len(handin.notices) == 2
    assert "Can" not in "".join(handin.notices)


@pytest.mark.parametrize(
    ("people", "rows"),
    [
        (["Li Wei_1"], "Li Wei,11\nLi Wei,22"),
        (["Li Wei_1"], "Li Wei,11\nWei Li,22"),
        (["Li Wei_1", "Li Wei_2"], "Li Wei,11"),
        (["Li Wei_1", "Li Wei_2"], "Li Wei,11\nLi Wei,22"),
    ],
)
def test_namesakes_are_not_guessed(gather, people, rows):
    handin = gather(moodle(*people), f"name,number\n{rows}")
    assert set(numbers(handin).values()) == {""}
    assert handin.not_handed_in == ()
    assert "namesakes" in handin.notices[0]


@pytest.mark.parametrize(
    ("files", "roster"),
    [
        (moodle("Li Wei_1", "Li Wei_2"), "id,name,number\nLi Wei 1,Li Wei,11\nLi Wei 2,Li Wei,22"),
        (moodle("Li Wei_1", "Li Wei_2"), "ID,Name,Number\nParticipant 2,Li Wei,22\nParticipant 1,Li Wei,11"),
        (
            moodle("Participant_1", "Participant_2"),
            "ID,Name,Number\nParticipant 2,Bo,22\nParticipant 1,Cy,11",
        ),
        (
            ["liwei_1_8_p.lp", "liwei_2_9_p.lp", "x_3_7_p.lp"],
            "Student,ID,SIS User ID\nWei Li,1,11\nWei Li,2,22",
        ),
    ],
)
def test_a_platforms_number_or_an_id_tells_namesakes_apart(gather, files, roster):
    assert list(numbers(gather(files, roster)).values())[:2] == ["11", "22"]


def test_moodles_number_counts_only_for_its_assignment(gather):
    worksheet = "Identifier,Full name,ID number\nParticipant 1,Ada Ost,11\nParticipant 2,Bo Berg,22"
    handin = gather(moodle("Bo Berg_1", "Team Red_2"), worksheet)
    assert numbers(handin) == {"Bo Berg": "22", "Team Red": ""}


def test_a_namesake_with_another_canvas_number_is_somebody_else(gather):
    handin = gather(["liwei_5_8_p.lp", "x_3_7_p.lp"], 'Student,ID,SIS User ID\n"Li, Wei",1,11')
    assert numbers(handin)["liwei"] == ""


def test_a_teams_submission_belongs_to_all_members(gather):
    worksheet = (
        "Identifier,Full name,ID number,Group\n"
        "Participant 1,Ada Ost,11,Red\nParticipant 2,Bo Berg,22,Red\nParticipant 7,Cy Red,33,Blue"
    )
    handin = gather(moodle("Red_7"), worksheet)
    assert [(s.id, s.name, tuple(map(key_of, s.owner.listed))) for s in handin.submissions] == [
        ("Red", "Ada Ost, Bo Berg", ("11", "22"))
    ]
    assert [person.name for person in handin.not_handed_in] == ["Cy Red"]


def test_doloss_list_joins_by_file_name(gather):
    roster = "filename,full_name,created_at,labels\n7.lp,Ada Ost,2025-03-01 10:00:00 +0100,Mo\nb/p.lp,Bo,,Fr"
    found = [
        (s.id, s.name, s.owner.group, s.owner.handed_in)
        for s in gather(["7.lp", "b/p.lp"], roster).submissions
    ]
    assert found == [("7", "Ada Ost", "Mo", "2025-03-01 10:00:00 +0100"), ("b", "Bo", "Fr", "")]


def test_the_rosters_teams_are_team_mates(gather):
    handin = gather(["a.lp", "b.lp", "c.lp", "d.lp"], "id,group,team\na,Mo,7\nb,Fr,7\nc,Mo,\nd,Mo,")
    assert teams_of(handin.submissions) == (("a", "b"),)


def test_a_team_of_the_size_of_a_group_is_pointed_out(gather):
    handin = gather(["s0.lp"], "id,team\n" + "".join(f"s{n},Monday\n" for n in range(12)))
    assert "12 members" in handin.notices[0]


def test_a_roster_may_be_packed_with_the_class_and_its_settings(write_class):
    files = {"ada.lp": ONE_RULE, "kato.toml": 'roster = "list.csv"', "list.csv": "id,number\nada,7\n"}
    source = write_class({"hw.zip": zipped(files)}) / "hw.zip"
    assert numbers(intake.gather(options_for(source))) == {"ada": "7"}


def test_a_roster_inside_the_class_is_no_student(write_class):
    folder = write_class({"ada.lp": ONE_RULE, "bo.lp": ONE_RULE, "list.csv": "id\nada\nbo\n"})
    assert list(numbers(intake.gather(options_for(folder, roster=folder / "list.csv")))) == ["ada", "bo"]


@pytest.mark.parametrize(
    ("now", "earlier", "roster", "same"),
    [
        (["ada.lp", "bo.lp"], ["ada.lp", "cy.lp"], None, {"2024/ada": ("ada",)}),
        (["1234567.lp"], ["1234567.lp"], None, {"2024/1234567": ("1234567",)}),
        (["s001.lp", "Team 1.lp", "7.lp"], ["s001.lp", "Team 1.lp", "7.lp"], None, {}),
        (moodle("Participant_1", "Bo Berg_2"), moodle("Participant_5", "Cy Dahl_2"), None, {}),
        (["ada_1_8_p.lp", "bo_2_9_p.lp"], ["ada_3_4_p.lp", "bob_2_5_p.lp"], None, {"2024/bob": ("bo",)}),
        (["12345.lp"], moodle("Ada Öst_1", "Cy Dahl_2"), ROSTER, {"2024/Ada Öst": ("12345",)}),
        (["11.lp"], moodle("Li Wei_1"), "name,number\nLi Wei,11\nLi Wei,22", {}),
        (moodle("Li Wei_1"), moodle("Li Wei_5"), "name,number\nLi Wei,11\nLi Wei,22", {}),
        (["a.lp", "b.lp"], ["a.lp"], "id,team\na,1\nb,1", {"2024/a": ("a", "b")}),
    ],
)
def test_a_repeaters_earlier_work(gather, now, earlier, roster, same):
    submissions = gather(now, roster, earlier).submissions
    assert {s.id: s.owner.same_student for s in submissions if s.owner.same_student} == same
