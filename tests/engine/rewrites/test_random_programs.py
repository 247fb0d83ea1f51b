"""Whatever the steps do to a random program, clingo finds the same answer sets and costs."""

import random

import pytest

from tests.engine.rewrites.solving import answer_sets, assert_meaning_is_kept

CLASSMATE = "{g(X)} :- d(X). :- g(X), e(X,X). #show g/1."
INSTANCES = ["d(1..3). e(1,2). e(2,3). e(3,3).", "d(0). d(2). e(2,0). e(2,2). e(4,2)."]
ARITIES = {"d": 1, "e": 2, "g": 1, "h": 1, "k": 2, "m": 1, "z": 0, "u": 1, "w": 1, "out": 1, "-h": 1}
HEADS = ["h", "h", "k", "k", "m", "m", "z", "w", "-h"]
BINDERS = ["d(X); d(Y)", "e(X,Y)", "e(X,Y); g(X)", "g(X); g(Y)", "k(X,Y)", "h(X); e(X,Y)", "m(X); h(Y)"]
BINDERS += ["w(f(X,Y))", "w(P); w(Q); P != Q; e(X,Y)", "X = 1..2; d(Y)", "e(X,Z); e(Z,Y)"]


def random_program(rng):
    def atom(names, terms):
        name = rng.choice(names)
        if name == "w":
            return f"w(f({rng.choice(terms)},{rng.choice(terms)}))"
        return f"{name}({','.join(rng.choices(terms, k=ARITIES[name]))})" if ARITIES[name] else name

    def literal(terms):
        kind = rng.random()
        if kind < 0.3:
            operator = rng.choice(["<", "<=", "=", "!=", ">"])
            return f"{rng.choice(terms)} {operator} {rng.choice([*terms, 'X+1', '3-Y', '1..2'])}"
        nots = rng.choice(["", "", "", "not ", "not ", "not not "])
        name = rng.choice([each for each in ARITIES if each != "out"])
        return nots + atom([name], terms if name == "-h" else [*terms, "_", "X+1"])

    def condition():
        binder = rng.choice(["d(V)", "h(V)", "k(V,_)", "k(X,V)", "m(V)", "g(V)", "w(f(V,_))"])
        return ", ".join([binder, *(literal(["V", "X"]) for _ in range(rng.randrange(2)))])

    def part():
        kind = rng.random()
        if kind < 0.03:
            element = f"{atom(HEADS, ['V'])} : {condition()}"
            return f"{rng.choice(['', 'not '])}1 {{{element}}} {rng.choice(['', '1'])}"
        if kind < 0.1:
            guard = f"{rng.choice(['<', '>=', '=', '!='])} {rng.randrange(3)}"
            return f"{rng.choice(['', 'not '])}{rng.choice(['#count', '#sum'])}{{V : {condition()}}} {guard}"
        return (
            f"{atom(['g', 'h'], ['V'])} : {condition()}"
            if kind < 0.12
            else literal(["X", "Y", "X", "Y", "2"])
        )

    def rule():
        body = "; ".join([rng.choice(BINDERS), *(part() for _ in range(rng.choice([0, 0, 1, 1, 2])))])
        head, kind = atom(HEADS, ["X", "Y", "X", "Y", "2"]), rng.random()
        if kind < 0.1:
            return f":~ {body}. [{rng.choice(['1', 'X', '1,X', '1,X,Y'])}]"
        if kind < 0.25:
            return f":- {body}; g(X); not g(Y)." if rng.random() < 0.5 else f":- {body}."
        if kind < 0.3:
            return f"{head}; {atom(HEADS, ['X', 'Y'])} :- {body}."
        if kind < 0.35:
            low, high = rng.choice(["", "1", "2"]), rng.choice(["", "1", "2"])
            return f"{low} {{out(V) : {condition()}; m(V) : {condition()}}} {high} :- {body}; X = 2."
        if kind < 0.38:
            return rng.choice(["h(1..2).", "m(2).", "z.", "k(1,2).", "w(f(1..2,2))."])
        if kind < 0.43:
            case = literal(["X", "Y"]).removeprefix("not ").removeprefix("not ")
            return f"{head} :- {body}; {case}. {head} :- {body}; not {case}."
        return f"out(X) :- {body}." if kind < 0.58 else f"{head} :- {body}."

    rules = [rule() for _ in range(rng.randint(3, 9))]
    return "\n".join(["{g(X)} :- d(X).", *rules, ":- e(9,9). #show g/1. #show out/1."])


def random_helpers(rng):
    """A program whose helpers build on one another, under `not` too, and now and then in a circle."""

    def use(helpers, terms):
        name = rng.choice(helpers)
        return f"{name}({','.join(rng.choices(terms, k=ARITIES[name]))})"

    def part(helpers):
        nots, inner = rng.choice(["", "not ", "not "]), use(helpers, ["V", "V", "X"])
        bound = f"{rng.choice(['<', '>=', '=', '!=', '<='])} {rng.choice(['0', '1', '1', '2', 'Y'])}"
        return rng.choice(
            [
                nots + use(helpers, ["X", "Y", "X+1", "2"]),
                nots + use(helpers, ["X", "Y", "_"]),
                f"{rng.choice(['', 'not '])}#count{{V : d(V), {nots}{inner}}} {bound}",
                f"{nots}{inner} : {rng.choice(['d(V)', 'g(V)', 'e(X,V)'])}",
                f"V {rng.choice(['<', '!='])} X : g(V)",
                f"W = {rng.choice(['X+1', 'X+Y', 'X*Y', 'X/Y'])}; {nots}{use(helpers, ['W', 'X'])}; W != 3",
                f"X {rng.choice(['<', '!='])} Y",
            ]
        )

    def body(helpers):
        return "; ".join([rng.choice(BINDERS[:4]), *(part(helpers) for _ in range(rng.randint(0, 2)))])

    rules, helpers = [], ["g", "e"]
    for name in rng.sample(["h", "k", "m", "u"], rng.randint(1, 4)):
        if rng.random() < 0.15:
            rules += [f"{use([name], ['0', '1', '2'])}." for _ in range(rng.randint(1, 3))]
        else:
            usable = [*helpers, "out"] if rng.random() < 0.2 else helpers
            rules += [f"{use([name], ['X', 'Y'])} :- {body(usable)}." for _ in range(rng.choice([1, 1, 2]))]
        if name == "k" and rng.random() < 0.4:
            rules.append("k(X,Y) :- k(Y,X).")
        helpers += [name, name]
    forms = [":- g(1); g(2); {}.", "out(X) :- {}.", "out(X) :- {}.", ":~ {}. [1,X]", "{{out(Y)}} :- {}."]
    rules += [rng.choice(forms).format(body(helpers)) for _ in range(rng.randint(1, 3))]
    return "\n".join(["{g(X)} :- d(X).", *rules, ":- e(9,9). #show g/1. #show out/1."])


def check(seed, program=random_program):
    text = program(random.Random(seed))
    for instance in INSTANCES:
        try:
            answer_sets(instance + text)
        except (RuntimeError, AssertionError):  # unsafe, or too many answer sets
            return False
        assert_meaning_is_kept(text, CLASSMATE, CLASSMATE, instance=instance)
    return True


def test_a_bounded_choice_that_is_its_own_condition_keeps_its_answer_sets():
    text = "{g(X)} :- d(X). 2 {out(V) : m(V); m(V) : k(2,V)} 2 :- k(2,_). k(X,Y) :- e(X,Z), e(Z,Y)."
    for instance in INSTANCES:
        assert_meaning_is_kept(f"{text} #show g/1. #show out/1.", CLASSMATE, CLASSMATE, instance=instance)


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_a_random_program_keeps_its_answer_sets(first):
    assert sum(map(check, range(first, first + 100))) > 80


def test_a_random_program_of_helpers_keeps_its_answer_sets():
    assert sum(check(seed, random_helpers) for seed in range(200)) > 180
