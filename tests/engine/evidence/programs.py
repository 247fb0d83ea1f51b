"""Classes made from program texts, and synthetic solutions that are alike only by chance."""

import random

from kato_engine.canonical import rule_key
from kato_engine.evidence.weighing import Evidence
from kato_engine.intake.file_reader import SHARED_CORE
from kato_engine.model.submissions import Class, SourceFile, Submission
from kato_engine.rewrites import rewrite_class
from kato_engine.syntax import parse, render


def source_file(path, text):
    parsed = parse(text, path=path)
    content = parsed.statements, parsed.directives, parsed.comments, parsed.problems
    return SourceFile(path, text, "", len(text), parsed.dialect or SHARED_CORE, *content)


def class_of(texts, starter="", archived=()):
    """A text may also be {path: text}. The ids are s0000, s0001, ..."""
    submissions = []
    for index, text in enumerate(texts):
        files = text if isinstance(text, dict) else {"main.lp": text}
        files = tuple(source_file(*item) for item in files.items())
        submissions.append(Submission(f"s{index:04}", "", files, "2001" if index in archived else ""))
    return Class("hw", tuple(submissions), (source_file("starter.lp", starter),) if starter else ())


def rewritten(*texts, starter=""):
    class_ = class_of(texts, starter)
    assert not [problem for each in class_.submissions for file in each.files for problem in file.problems]
    return [[statement.rule for statement in program] for program in rewrite_class(class_)]


def rewritten_texts(*texts, starter=""):
    return [[render(rule) for rule in program] for program in rewritten(*texts, starter=starter)]


def same_after_rewriting(first, second, letters="vco"):
    one, other = ({rule_key(rule, letters) for rule in program} for program in rewritten(first, second))
    return one == other


TEXTBOOK = """
pick(X) v drop(X) :- item(X).
:- pick(X), pick(Y), clash(X,Y).
covered(Y) :- pick(X), covers(X,Y).
:- need(Y), not covered(Y).
:- covered(Y), banned(Y), not excused(Y).
"""


def own_rules(seed, count=8):
    rng = random.Random(seed)

    def atom():
        arity = rng.randint(1, 4)
        return f"in{arity}{rng.choice('abc')}({','.join(rng.choices('ABCDE', k=arity))})"

    return [f":- {', '.join(atom() for _ in range(rng.randint(3, 4)))}." for _ in range(count)]


def solution(seed, count=8):
    return TEXTBOOK + "\n".join(own_rules(seed, count)) + "\n"


def honest(count):
    return [solution(seed) for seed in range(count)]


def disguised(text, seed=0):
    """Renames the variables and predicates, and shuffles the rules."""
    rng = random.Random(seed)
    text = text.translate(str.maketrans("ABCDEXY", "".join(rng.sample("GHJKLMNPQ", 7))))
    lines = text.replace("covered", f"ok{seed}").replace("pick", f"take{seed}").splitlines()
    return "\n".join(rng.sample(lines, len(lines))) + "\n"


INSTANCE = "% a map of the island\n" + " ".join(f"kind{n % 12}(t{n},{n * n % 17})." for n in range(200))


def evidence_for(texts, teams=(), **settings):
    return Evidence(class_of(texts, **settings), teams)


def flagged(evidence):
    ranking = evidence.rank()
    rows = ranking.flagged()
    return set(zip(ranking.a[rows].tolist(), ranking.b[rows].tolist(), strict=True))
