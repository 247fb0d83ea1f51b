"""Plants generated copies in a class of independent solutions, and writes the truth beside it.

usage: python -m tests.benchmarks.accuracy_copies CLASS OUT [--classes N] [--leave-out ID,ID,...]

Each disguise includes those before it in DISGUISES, except that `edited` and `partial` build on `predicates`.
A partial copy takes a run of rules at random, however ordinary they are.
"""

import argparse
import csv
import random
import string
from pathlib import Path

from kato_engine import intake
from kato_engine.model.options import Options
from kato_engine.model.rules import Kind, Literal, Rule, Term
from kato_engine.rewrites import walk
from kato_engine.rewrites.comparisons import MIRRORED
from kato_engine.syntax import render

DISGUISES = ("layout", "variables", "builtins", "predicates", "restructured", "edited", "partial")


def word(rng):
    return "".join(rng.choices(string.ascii_lowercase, k=7))


def shuffled(items, rng):
    return tuple(rng.sample(list(items), len(items)))


def with_atoms(rules, change):
    return [walk.map_rule(rule, lambda each: walk.with_atom(each, change(each))) for rule in rules]


def predicates_in(parts):
    return {literal.predicate for literal in walk.literals_in(parts)} - {None}


def private_predicates(rules, shown):
    defined = {each for rule in rules for each in predicates_in(rule.head)}
    return sorted(each for each in defined if each.name not in shown)


def rename_variables(rule, rng):
    names = sorted(set(walk.names_in(walk.terms_of(rule))))
    return walk.bind(rule, {name: walk.variable(word(rng).title()) for name in names})


def mirror_comparisons(rules, rng):
    def mirror(literal):
        kind, name, operands = literal.atom.kind, literal.atom.name, literal.atom.arguments
        if kind is Kind.COMPARISON and name in MIRRORED and rng.random() < 0.5:
            return Term(kind, MIRRORED[name], operands[::-1])
        return literal.atom

    return with_atoms(rules, mirror)


def rename_predicates(rules, shown, rng):
    names = {each.name: word(rng) for each in private_predicates(rules, shown)}
    return with_atoms(
        rules,
        lambda each: Term(each.atom.kind, names.get(each.atom.name, each.atom.name), each.atom.arguments),
    )


def permute_arguments(rules, shown, rng):
    orders = {
        each: shuffled(range(each.arity), rng)
        for each in private_predicates(rules, shown)
        if rng.random() < 0.5
    }

    def permute(literal):
        if literal.predicate not in orders or literal.atom.has_pool:
            return literal.atom
        return literal.atom.with_arguments(
            tuple(literal.atom.arguments[i] for i in orders[literal.predicate])
        )

    return with_atoms(rules, permute)


def plain_atoms(rule):
    return [
        part
        for part in rule.body
        if isinstance(part, Literal) and part.predicate and not part.nots and not part.atom.has_pool
    ]


def new_atom(parts, rng):
    names = sorted(set(walk.names_in(part.atom for part in parts)))
    return Literal(Term(Kind.SYMBOL, word(rng), tuple(map(walk.variable, shuffled(names, rng)))))


def restructure(rules, rng):
    """Moves two literals of some rules into helpers, and adds rules that feed nothing."""
    result = []
    for rule in rules:
        atoms = plain_atoms(rule)
        if len(atoms) >= 2 and rng.random() < 0.3:
            moved = tuple(rng.sample(atoms, 2))
            helper = new_atom(moved, rng)
            result.append(Rule((helper,), moved))
            rule = rule._replace(body=(*(part for part in rule.body if part not in moved), helper))
        result.append(rule)
    atoms = [part for rule in rules for part in plain_atoms(rule)]
    for _ in range(len(rules) // 5 if len(atoms) > 1 else 0):
        body = tuple(rng.sample(atoms, 2))
        result.append(Rule((new_atom(body[:1], rng),), body))
    return result


def edit(rules, rng):
    """What no technique undoes: a rule in ten is dropped, and one in four loses or gains a literal."""
    atoms = [part for rule in rules for part in plain_atoms(rule)]
    result = []
    for rule in rules:
        if len(rule.body) > 1 and atoms and rng.random() < 0.25:
            body = shuffled(rule.body, rng)
            rule = rule._replace(body=body[1:] if rng.random() < 0.5 else (*body, rng.choice(atoms)))
        if rng.random() >= 0.1:
            result.append(rule)
    return result


def rules_of(submission):
    return list({render(each.rule): each.rule for each in submission.own_statements}.values())


def disguised(source, disguise, rng, other=None):
    """The text of a copy. A partial copy is half the source's and half `other`'s."""
    directives = sorted({each.text for file in source.files for each in file.directives})
    shown = {text.split()[-1].partition("/")[0] for text in directives if text.startswith("#show")}
    rules, level = rules_of(source), DISGUISES.index(disguise)
    if disguise == "partial":
        start = rng.randrange(len(rules) // 2 + 1)
        rules = rules[start : start + (len(rules) + 1) // 2]
    if disguise == "edited":
        rules = edit(rules, rng)
    if disguise == "restructured":
        rules = restructure(permute_arguments(rules, shown, rng), rng)
    if level >= 1:
        rules = [rename_variables(rule, rng) for rule in rules]
    if level >= 2:
        rules = mirror_comparisons(rules, rng)
    if level >= 3:
        rules = rename_predicates(rules, shown, rng)
    if disguise == "partial":
        rules += rules_of(other)[: len(rules_of(other)) // 2]
    lines = [render(rule._replace(body=shuffled(rule.body, rng))) for rule in shuffled(rules, rng)]
    return "\n".join([*lines, *directives]) + "\n"


def plant(submissions, folder, rng):
    other, *honest = shuffled(submissions, rng)
    for submission in honest:
        for file in submission.files:
            (folder / submission.id / file.path).parent.mkdir(parents=True, exist_ok=True)
            (folder / submission.id / file.path).write_text(file.text)
    with folder.with_name(f"{folder.name}.truth.csv").open("w") as stream:
        truth = csv.writer(stream)
        truth.writerow(("source", "copy", "disguise"))
        for source, disguise in zip(honest, DISGUISES, strict=False):
            (folder / disguise).mkdir()
            (folder / disguise / "solution.lp").write_text(disguised(source, disguise, rng, other))
            truth.writerow((source.id, disguise, disguise))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("source", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--classes", type=int, default=4)
    parser.add_argument("--leave-out", default="", help="submissions that are not independent")
    arguments = parser.parse_args()
    options = Options(source=arguments.source, staff=tuple(filter(None, arguments.leave_out.split(","))))
    submissions = intake.read_class(options, intake.gather(options)).submissions
    for index in range(1, arguments.classes + 1):
        name = f"{arguments.source.name}-{index}"
        plant(
            [each for each in submissions if each.own_statements], arguments.out / name, random.Random(name)
        )


if __name__ == "__main__":
    main()
