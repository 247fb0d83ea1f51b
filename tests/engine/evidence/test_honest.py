"""What honest students share, and the caveats that say so."""

import re
from dataclasses import replace

import pytest

from kato_engine.evidence.weighing import Evidence
from kato_engine.model.owners import Owner
from kato_engine.model.ranking import Caveat
from tests.engine.evidence.programs import (
    INSTANCE,
    TEXTBOOK,
    class_of,
    disguised,
    evidence_for,
    flagged,
    honest,
    own_rules,
    solution,
)

VIEWER = """% draws the answer for the course's web page
draw(rect(X*40+5,Y*40+5),blue) :- pick(X), covers(X,Y).
draw(text(X*40,12),red) :- drop(X), not need(X).
draw(line(X*40,Y*40,0,0),grey) :- clash(X,Y), X < Y.
label(X,N+1) :- pick(X), N = #count{ Y : covers(X,Y) }.
"""
LECTURE = """% the queens from the second lecture
{ queen(R,1..8) } = 1 :- R = 1..8.
:- queen(R,C), queen(S,C), R < S.
:- queen(R,C), queen(S,D), R < S, |R-S| = |C-D|.
attacked(R+1,C+1) :- queen(R,C), R < 8, C < 8.
:- queen(R,C), attacked(R,C).
"""
STARTER = """
near(A,B) :- road(A,C,L), road(C,B,M), L+M < 17, A != B.
heavy(A) :- load(A,W), limit(V), W*3 > V*2, not light(A).
busy(A,N) :- town(A), N = #count{ B : road(A,B,_), not closed(B) }.
"""
USES_STARTER = ":- near(A,B), heavy(A), pick(B).\n:- busy(A,N), drop(A), N > 2.\n"


def pair_with(files, others=20):
    """Two students with programs of their own, who both hand in these further files."""
    return evidence_for([{"main.lp": solution(100 + seed), **files} for seed in range(2)] + honest(others))


@pytest.mark.parametrize("others", [2, 20])
@pytest.mark.parametrize(
    ("text", "caveat"),
    [(INSTANCE, Caveat.SHARED_DATA), (VIEWER, Caveat.SIDE_FILES), (LECTURE, Caveat.SIDE_FILES)],
    ids=["instance", "viewer", "lecture"],
)
def test_course_material_that_only_two_hand_in_is_no_evidence(text, caveat, others):
    evidence = pair_with({"extra.lp": text}, others)
    assert flagged(evidence) == set()
    assert evidence.of_pair(0, 1)[0] == pair_with({}, others).of_pair(0, 1)[0]
    # Among four, the textbook rules are a good part of what the two have.
    assert evidence.of_pair(0, 1)[1] is (caveat if others > 2 else Caveat.NONE)
    assert evidence.grounds(0, 1).shared_set_aside == (("extra.lp", "extra.lp"),)


def test_lecture_code_is_no_evidence_in_the_main_file_either():
    evidence = evidence_for([solution(100) + LECTURE, solution(101) + LECTURE, *honest(20)])
    assert flagged(evidence) == set()


GENERATOR = """
size(7).
spot(X*100+Y) :- size(N), X = 1..N, Y = 1..N, (X+Y)\\3 != 0.
item(X) :- spot(X), not spot(X+101).
clash(X,X+100) :- spot(X), spot(X+100), X\\2 = 1.
covers(X,Y) :- spot(X), spot(Y), |X-Y| < 3.
"""
SHOWN = """
count(N) :- N = #count{ X : pick(X), not need(X) }.
line(X,Y*40+5) :- pick(X), covers(X,Y), not drop(Y).
pale(X*40,12) :- drop(X), not need(X), count(N), N > 3.
"""


@pytest.mark.parametrize("others", [6, 20])
@pytest.mark.parametrize(
    "text", [VIEWER, SHOWN + "#show line/2. #show pale/2.", GENERATOR], ids=["viewer", "shown", "generator"]
)
def test_a_viewer_or_an_instance_is_no_evidence_in_the_main_file_either(text, others):
    assert flagged(evidence_for([solution(100) + text, solution(101) + text, *honest(others)])) == set()


def test_leftovers_that_nothing_shows_are_evidence():
    assert flagged(evidence_for([solution(100) + SHOWN, solution(101) + SHOWN, *honest(20)])) == {(0, 1)}


def test_a_copy_is_not_hidden_by_showing_its_helpers():
    part = "\n".join(rule.replace(":-", "bad(mark(A)) :- pick(A),") for rule in own_rules(7, 6))
    texts = [
        f"{solution(100 + seed, 3)}{part} bad(x) :- bad(_), not bad(x). #show bad/1." for seed in range(2)
    ]
    assert flagged(evidence_for([*texts, *honest(20)])) == {(0, 1)}


def test_a_further_exercise_in_the_main_file_counts_where_most_have_one():
    def with_exercise(seed, exercise):
        rules = "\n".join(own_rules(500 + exercise, 12))
        guesses = "".join(f"{{ in{n}{c}({','.join('1' * n)}) }}.\n" for n in range(1, 5) for c in "abc")
        return solution(seed, 3) + (guesses + rules).replace("in", f"own{seed}_")

    texts = [with_exercise(seed, max(seed, 1)) for seed in range(12)]
    assert flagged(evidence_for(texts)) == {(0, 1)}


def test_a_guess_of_its_own_does_not_make_a_viewer_part_of_the_answer():
    evidence = pair_with({"extra.lp": VIEWER + "{ theme(dark); theme(light) } = 1.\n"})
    assert flagged(evidence) == set() and evidence.of_pair(0, 1)[1] is Caveat.SIDE_FILES


def test_facts_over_the_input_predicates_are_no_evidence_in_the_main_file_either():
    facts = " ".join(f"item(t{n}). clash(t{n},t{n * n % 17})." for n in range(40))
    evidence = evidence_for([solution(100) + facts, solution(101) + facts, *honest(20)])
    assert evidence.of_pair(0, 1) == (pair_with({}).of_pair(0, 1)[0], Caveat.SHARED_DATA)


def test_a_copied_part_still_counts_in_a_file_of_its_own():
    part = "\n".join(rule.replace(":-", "bad :-") for rule in own_rules(7, 6))
    texts = [{"main.lp": solution(100 + seed, 3) + ":- bad, pick(_).", "bad.lp": part} for seed in range(2)]
    assert (0, 1) in flagged(evidence_for([*texts, *honest(5)]))


def test_a_match_in_a_small_file_beside_the_answer_is_said_to_lie_there():
    extra = "\n".join(own_rules(7, 5))
    grounds = pair_with({"extra.lp": extra}, 5).grounds(0, 1)
    assert grounds.in_side_file and grounds.shares_a[0].place.path == "extra.lp"
    assert not evidence_for([solution(100)] * 2 + honest(5)).grounds(0, 1).in_side_file


@pytest.mark.parametrize("permuted", [False, True])
@pytest.mark.parametrize("renamed", ["near", "road", "near heavy busy load"])
def test_starter_code_is_discounted_after_its_predicates_are_renamed(renamed, permuted):
    def student(seed, suffix=""):
        text = STARTER
        if suffix and permuted:
            text = re.sub(r"(near|road|busy|load)\((\w+),(\w+)", r"\1(\3,\2", text)
        text += USES_STARTER + solution(seed, 2)
        for name in renamed.split():
            text = text.replace(name, name + suffix)
        return text

    texts = [student(100, "_a"), student(101, "_b"), *map(student, range(20))]
    class_ = class_of(texts, STARTER)
    starter = {each.rule for each in class_.starter[0].statements}

    def marked(file):
        statements = tuple(each._replace(starter=each.rule in starter) for each in file.statements)
        return replace(file, statements=statements)

    submissions = tuple(replace(each, files=tuple(map(marked, each.files))) for each in class_.submissions)
    evidence = Evidence(replace(class_, submissions=submissions))
    assert evidence.of_pair(0, 1)[0] < 0.05


@pytest.mark.parametrize("others", [1, 3, 7, 20])
def test_two_short_textbook_solutions_are_not_flagged_for_agreeing(others):
    evidence = evidence_for([TEXTBOOK, TEXTBOOK.replace("X", "Z"), *honest(others)])
    assert flagged(evidence) == set()
    assert evidence.of_pair(0, 1)[1] is Caveat.TOO_ORDINARY


@pytest.mark.parametrize("others", [1, 4, 20])
def test_two_very_short_solutions_are_not_flagged_even_if_nobody_else_wrote_them_so(others):
    short = """
    pick(X) v drop(X) :- item(X).
    :- pick(X), pick(Y), clash(X,Y).
    :- need(Y), #count{X : pick(X), covers(X,Y)} = 0.
    :- pick(X), covers(X,Y), banned(Y).
    """
    evidence = evidence_for([short, disguised(short), *honest(others)])
    assert flagged(evidence) == set()


def test_only_data_in_common_is_not_said_of_a_pair_that_shares_rules():
    crowd = evidence_for([{"main.lp": solution(1), "map.lp": INSTANCE}] * 2 + [solution(1)] * 18)
    assert crowd.of_pair(0, 1)[1] is Caveat.TOO_ORDINARY


def test_too_ordinary_is_said_only_of_pairs_that_are_alike():
    assert set(evidence_for(honest(20)).rank().caveat.tolist()) == {Caveat.NONE}


def test_a_program_that_could_not_be_read_is_not_called_short():
    class_ = class_of(["", "", *honest(3)])
    unread = replace(class_.submissions[0], not_checked="Its only file is a picture.")
    evidence = Evidence(replace(class_, submissions=(unread, *class_.submissions[1:])))
    assert [evidence.of_pair(each, 2)[1] for each in (0, 1)] == [Caveat.NOT_CHECKED, Caveat.TOO_SHORT]


def test_a_repeater_is_not_flagged_with_their_own_earlier_work_but_a_classmate_is():
    class_ = class_of([solution(100), solution(100), solution(100), *honest(12)], archived={0})
    earlier = replace(class_.submissions[0], owner=Owner(same_student=("s0001",)))
    evidence = Evidence(replace(class_, submissions=(earlier, *class_.submissions[1:])))
    assert evidence.of_pair(0, 1)[1] is Caveat.SAME_STUDENT
    assert flagged(evidence) == {(0, 2), (1, 2)}


WITHOUT_INSTANCE = """
{ hop(F,L,T) : frog(F), leaf(L) } = 1 :- steps(N), T = 1..N.
sits(F,L,0) :- starts_on(F,L).
sits(F,L,T) :- hop(F,L,T).
sits(F,L,T+1) :- sits(F,L,T), not hop(F,_,T+1), not steps(T).
:- hop(F,L,T), sits(G,L,T-1), G != F.
:- ends_on(F,L), not sits(F,L,N), steps(N).
"""


@pytest.mark.parametrize("holders", [2, 3])
@pytest.mark.parametrize("is_pasted", [False, True])
def test_lecture_code_is_no_evidence_although_its_input_is_undefined(holders, is_pasted):
    texts = honest(15)
    for at, text in enumerate(texts[:holders]):
        texts[at] = text + WITHOUT_INSTANCE if is_pasted else {"main.lp": text, "week3.lp": WITHOUT_INSTANCE}
    assert flagged(evidence_for(texts)) == set()


def test_an_exercise_that_only_a_few_solved_each_in_their_own_way_counts():
    def extra(seed):
        return "\n".join(own_rules(500 + seed, 8)).replace("in", "bonus")

    texts = honest(20)
    for at, seed in enumerate([0, 0, 1, 2, 3]):
        texts[at] = {"main.lp": texts[at], "bonus.lp": extra(seed)}
    assert flagged(evidence_for(texts)) == {(0, 1)}
