"""The definitions of σ and S, tried over every renaming. It shares no code with the engine.

A literal is (place, name, arguments), where a built-in is named by its operator. A rule is a list of them.
"""

from fractions import Fraction
from itertools import permutations, product

VARIABLES = ("X", "Y", "Z", "W")
PREDICATES = {1: ("p", "q", "r"), 2: ("s", "t")}
COMPARISONS = ("=", "==", "!=", "<>", "<", ">", "<=", ">=")
# "sum" is Z = X + Y, "mus" is X + Y = Z, and "+" is +(X,Y,Z); each has the arguments X, Y, Z.
SUMS = ("sum", "mus", "+")


def text_of(program):
    def literal(place, name, arguments):
        if name in COMPARISONS:
            return f"{arguments[0]} {name} {arguments[1]}"
        if name in ("sum", "mus"):
            return ("{2} = {0} + {1}" if name == "sum" else "{0} + {1} = {2}").format(*arguments)
        return f"{'not ' * (place == 'not')}{name}({','.join(arguments)})"

    lines = []
    for rule in program:
        head = " v ".join(literal(*part) for part in rule if part[0] == "head")
        body = ", ".join(literal(*part) for part in rule if part[0] != "head")
        lines.append(f"{head} :- {body}." if body else f"{head}.")
    return "\n".join(lines)


def normal(literal, letters):
    place, name, arguments = literal
    if "c" in letters:
        name = {"==": "=", "<>": "!=", "+": "sum"}.get(name, name)
        if name in (">", ">="):
            name, arguments = name.replace(">", "<"), arguments[::-1]
    if "o" in letters:
        name = "sum" if name == "mus" else name
        if name in ("=", "==", "!=", "<>", "sum", "+"):
            arguments = (*sorted(arguments[:2]), *arguments[2:])
    return place, name, arguments


def renamed(rule, variables, predicates):
    return [
        (
            place,
            name[: name.startswith("-")] + predicates.get(name.lstrip("-"), name.lstrip("-")),
            tuple(variables.get(a, a) for a in arguments),
        )
        for place, name, arguments in rule
    ]


def shared(r, s, letters, predicates):
    theirs = {normal(literal, letters) for literal in s}
    orders = permutations(VARIABLES) if "v" in letters else [VARIABLES]
    return max(
        len(
            {
                normal(literal, letters)
                for literal in renamed(r, dict(zip(VARIABLES, order, strict=True)), predicates)
            }
            & theirs
        )
        for order in orders
    )


def size(rule, letters):
    return len({normal(literal, letters) for literal in rule})


def similarity(p, q, letters):
    """(S(P,Q), S(Q,P)) for every renaming that is best: by the larger direction, then by the smaller."""
    p, q = ([list(rule) for rule in dict.fromkeys(map(frozenset, program))] for program in (p, q))
    names = [name for group in PREDICATES.values() for name in group]
    orders = product(*map(permutations, PREDICATES.values())) if "p" in letters else [PREDICATES.values()]
    results = set()
    for order in orders:
        predicates = dict(zip(names, (name for group in order for name in group), strict=True))
        table = [[shared(r, s, letters, predicates) for s in q] for r in p]
        pq = sum(Fraction(max(row), size(r, letters)) for r, row in zip(p, table, strict=True))
        qp = sum(
            Fraction(max(column), size(s, letters))
            for s, column in zip(q, zip(*table, strict=True), strict=True)
        )
        results.add((pq / len(p), qp / len(q)))
    best = max(sorted(result, reverse=True) for result in results)
    return [tuple(map(float, result)) for result in results if sorted(result, reverse=True) == best]
