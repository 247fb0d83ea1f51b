import json

import pytest

from kato_engine.model.owners import Owner, Person, key_of, same_student_pairs, teams_of
from kato_engine.model.submissions import RawSubmission

ADA = Person("Ada Ost", "0042", "ada@example.org", "aost", "11", "Monday", "Red")
FULL = Owner(
    "Canvas",
    (Person(account="11"),),
    (ADA,),
    "2025-03-01 10:00",
    True,
    "Monday",
    "Red",
    ("bo",),
    ("a",),
    ("x",),
)


def owned(id_, **known):
    return RawSubmission(id_, id_, (), owner=Owner(**known))


@pytest.mark.parametrize("owner", [Owner(), FULL])
def test_an_owner_survives_json(owner):
    assert Owner.from_data(json.loads(json.dumps(owner.to_data()))) == owner


@pytest.mark.parametrize("data", [[], {"late": "yes"}, {"mates": "bo"}, {"people": [{"name": 1}]}])
def test_malformed_data_is_refused(data):
    with pytest.raises(ValueError, match="in place of"):
        Owner.from_data(data)


def test_an_anonymous_owner_keeps_only_who_belongs_together():
    assert FULL.anonymous(str.upper) == Owner(mates=("BO",), same_student=("A",))


def test_teams_repeaters_and_keys():
    class_ = [
        owned("2024/ada", same_student=("ada", "gone")),
        owned("ada", mates=("bo",), listed=(ADA,)),
        owned("bo", mates=("ada",)),
    ]
    assert teams_of(class_) == (("ada", "bo"),)
    assert same_student_pairs(class_) == [(0, 1)]
    assert key_of(ADA) == key_of(ADA._replace(number="42")) == "42"
