"""Decides which files and statements are a student's answer, and so can be evidence.

Instances, viewers and lecture code are not, however few students hand them in.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from kato_engine.evidence.pasted import decides, unrelated_part, viewing_part
from kato_engine.model.submissions import Submission
from kato_engine.rewrites.program import Clause, Program, Signature, users_of
from kato_engine.rewrites.walk import is_fact

_MOST_FACTS = 30  # of one predicate; a longer table says no more
_TOPIC_SHARE = 1 / 3  # of the class has a predicate that the assignment is about
_FEWEST_HOLDERS = 3  # or two students' own predicates would be the class's


class Role(Enum):
    """What a file is to the assignment."""

    ANSWER = auto()
    DATA = auto()  # only facts
    VIEWER = auto()  # builds on the answer, but neither guesses nor forbids, and the answer does not use it
    UNRELATED = auto()  # has no predicate of the assignment


class _Wiring(NamedTuple):
    """The predicates of one file."""

    defined: set[Signature]
    derived: set[Signature]  # by a rule that is no fact
    needed: set[Signature]  # used and not defined
    decided: set[Signature]  # mentioned by a guess or a constraint
    has_rules: bool


class Material:
    """What counts in each submission of a class. `inputs` are predicates that are known to be given."""

    def __init__(
        self, submissions: Sequence[Submission], programs: Sequence[Program], inputs: Collection[Signature]
    ) -> None:
        files = [_files_of(program) for program in programs]
        size = sum(map(bool, programs))
        derived = _holders([each.derived for each in own.values()] for own in files)
        held = _holders([each.defined | each.needed for each in own.values()] for own in files)
        underived = held - derived
        self._given = {*inputs, *(each for each, count in underived.items() if count > max(2, size / 2))}
        enough = max(_FEWEST_HOLDERS, _TOPIC_SHARE * size)
        asked = {each for each, count in derived.items() if count >= enough}
        # Lecture code has inputs too, but the few who hand it in all have the same rules for them.
        few = {each for each in inputs if held[each] < min(enough, size)}
        foreign = few - _variously_used(programs, few)
        topic = {*inputs, *asked} - foreign
        strays = [_strays(program, (topic | self._given) - foreign) for program in programs]
        for own, stray in zip(files, strays, strict=True):
            for each in own.values():
                each.decided.difference_update(stray)
        self.roles = [_roles(own, topic) for own in files]
        # Where most students have files of their own in some role, those are further exercises.
        counting = {Role.ANSWER} | {
            role
            for role in (Role.VIEWER, Role.UNRELATED)
            if _versions(submissions, self.roles, role) > max(_FEWEST_HOLDERS, size / 2)
        }
        self.set_aside = [{path for path, role in own.items() if role not in counting} for own in self.roles]
        answers = [
            [each for each in program if roles[each.origin.path] is Role.ANSWER]
            for program, roles in zip(programs, self.roles, strict=True)
        ]
        pasted = {
            Role.UNRELATED: [*map(unrelated_part, answers, strays)],
            Role.VIEWER: [
                viewing_part(*each, asked, self._given - asked)
                for each in zip(submissions, answers, strays, strict=True)
            ],
        }
        self._pasted: list[set[int]] = [set() for _ in programs]
        for role, parts in pasted.items():
            versions = {frozenset(each.rule for each in own) for own in parts if own}
            if role not in counting and len(versions) <= max(_FEWEST_HOLDERS, size / 2):
                for ids, part in zip(self._pasted, parts, strict=True):
                    ids.update(id(each.origin) for each in part)

    def split(self, index: int, program: Program) -> tuple[Program, Program]:
        """Parts a submission's clauses into those that count and those that do not.

        Long tables are cut, and course material within a file of the answer is in neither part.
        """
        counted: Program = []
        others: Program = []
        facts: Counter[tuple[str, Signature]] = Counter()
        set_aside, pasted = self.set_aside[index], self._pasted[index]
        for clause in [each for each in program if id(each.origin) not in pasted] if pasted else program:
            path, given = clause.origin.path, False
            if not clause.uses and is_fact(clause.rule):
                facts[path, clause.defines[0]] += 1
                if facts[path, clause.defines[0]] > _MOST_FACTS:
                    continue
                given = clause.defines[0] in self._given
            (others if given or path in set_aside else counted).append(clause)
        return counted, others


def _holders(sets: Iterable[list[set[Signature]]]) -> Counter[Signature]:
    return Counter(signature for own in sets for signature in set().union(*own))


def _variously_used(programs: Sequence[Program], predicates: set[Signature]) -> set[Signature]:
    """Gives those of the predicates that several submissions use, each in rules of its own."""
    versions: defaultdict[Signature, set[frozenset[Hashable]]] = defaultdict(set)
    for program in programs if predicates else ():
        users = users_of(program)
        for signature in predicates & users.keys():
            versions[signature].add(frozenset([tuple(program[at].uses) for at in users[signature]]))
    return {signature for signature, own in versions.items() if len(own) >= _FEWEST_HOLDERS}


def _files_of(program: Program) -> dict[str, _Wiring]:
    by_path: defaultdict[str, list[Clause]] = defaultdict(list)
    for clause in program:
        by_path[clause.origin.path].append(clause)
    return {path: _wiring(clauses) for path, clauses in by_path.items()}


def _wiring(clauses: Sequence[Clause]) -> _Wiring:
    rules = [each for each in clauses if each.uses or not is_fact(each.rule)]
    defined = {signature for each in clauses for signature in each.defines}
    return _Wiring(
        defined,
        derived={signature for each in rules for signature in each.defines},
        needed={signature for each in rules for signature in each.uses} - defined,
        decided={signature for each in rules if decides(each.rule) for signature in each.defines + each.uses},
        has_rules=bool(rules),
    )


def _strays(program: Program, known: set[Signature]) -> set[Signature]:
    """Gives the predicates that no chain of rules links to a `known` one, if any is linked."""
    links: defaultdict[Signature, set[Signature]] = defaultdict(set)
    for clause in program:
        if signatures := clause.defines + clause.uses:
            links[signatures[0]].update(signatures)
            for signature in signatures[1:]:
                links[signature].add(signatures[0])
    waiting = [*known & links.keys()]
    if not waiting:
        return set()
    while waiting:
        waiting += links.pop(waiting.pop(), ())
    return set(links)


def _roles(files: dict[str, _Wiring], topic: set[Signature]) -> dict[str, Role]:
    """The answer is the files that work on the assignment's predicates, and those that work with them."""
    programs = {path: each for path, each in files.items() if each.has_rules}
    answer = {path for path, each in programs.items() if topic & (each.derived | each.decided)} or {*programs}
    while True:
        defined = set().union(*(files[path].defined for path in answer))
        needed = set().union(*(files[path].needed for path in answer))
        joining = {
            path
            for path, each in programs.items()
            if each.derived & needed or (each.decided and each.needed & defined)
        }
        if joining <= answer:
            break
        answer |= joining

    def role(path: str) -> Role:
        if path in answer:
            return Role.ANSWER
        if path not in programs:
            return Role.DATA
        return Role.VIEWER if files[path].needed & (defined | topic) else Role.UNRELATED

    return {path: role(path) for path in files}


def _versions(submissions: Sequence[Submission], roles: Sequence[dict[str, Role]], role: Role) -> int:
    """Counts the different sets of files that submissions have in this role."""
    texts = {
        frozenset(file.text for file in submission.files if own.get(file.path) is role)
        for submission, own in zip(submissions, roles, strict=True)
    }
    return len(texts - {frozenset()})
