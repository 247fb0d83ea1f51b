"""The first step of the rewrites, which looks at one rule at a time. Prolog stays as typed."""

from kato_engine.model.rules import Rule
from kato_engine.model.submissions import Class, SourceFile
from kato_engine.rewrites.equations import without_neutral_arithmetic
from kato_engine.rewrites.pieces import is_prolog
from kato_engine.rewrites.program import Clause, Program, Signature, wiring_of
from kato_engine.rewrites.spelling import respell, with_instances_apart
from kato_engine.rewrites.walk import single_head

_Wired = tuple[Rule, list[Signature], list[Signature]]  # a rule, what it defines and what it uses


def respelled_files(class_: Class) -> list[list[Program]]:
    """Gives the respelled rules of each file of each submission, without starter code."""
    respeller = _Respeller()
    return [[respeller.clauses(file) for file in each.files] for each in class_.submissions]


class _Respeller:
    """Works out once what several submissions have."""

    def __init__(self) -> None:
        self._of_file: dict[int, Program] = {}  # equal files share their statements
        self._of_rule: dict[tuple[Rule, str], list[_Wired]] = {}
        self._of_fact: dict[Signature, tuple[list[Signature], list[Signature]]] = {}

    def clauses(self, file: SourceFile) -> Program:
        if id(file.statements) not in self._of_file:
            program = self._of_file[id(file.statements)] = []
            for each in file.statements:
                if each.starter:
                    continue
                if fact := _flat_fact(each.rule):
                    defines, uses = self._of_fact.get(fact) or self._of_fact.setdefault(fact, ([fact], []))
                    program.append(Clause(each.rule, each, defines, uses))
                else:
                    for rule, defines, uses in self._respelled(each.rule, file.dialect):
                        program.append(Clause(rule, each, defines, uses))
        return self._of_file[id(file.statements)]

    def _respelled(self, typed: Rule, dialect: str) -> list[_Wired]:
        found = self._of_rule.setdefault((typed, dialect), [])
        if not found:
            if dialect == "gringo3":
                typed = with_instances_apart(typed)
            for rule in [typed] if is_prolog(dialect) else respell(without_neutral_arithmetic(typed)):
                found.append((rule, *wiring_of(rule)))
        return found


def _flat_fact(rule: Rule) -> Signature | None:
    """The predicate of a fact without compound terms, which has no other spelling. Data is mostly such."""
    if rule.body or not (head := single_head(rule)):
        return None
    name, arguments = head.atom.name, head.atom.arguments
    for term in arguments:
        if term.arguments:
            return None
    return name, len(arguments)
