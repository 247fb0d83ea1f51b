"""What technique r undid in a submission, as data that a screen or a document can name and mark."""

from enum import StrEnum
from typing import NamedTuple

from kato_engine.model.rules import Span


class DisguiseKind(StrEnum):
    """The kinds of disguise that technique r undoes. The comments say what `Disguise.names` holds."""

    ALIAS = "alias"  # the predicate, and the one that it only stands for
    HELPER = "helper"  # the predicate, whose rules were put in the place of its uses
    DEAD_RULE = "dead rule"  # the predicates of a rule that feeds nothing
    IDLE_RULE = "idle rule"  # the predicates of a rule that can never derive or forbid anything
    UNGROUNDED_RULE = "ungrounded rule"  # the predicates of a rule in a #program part that nothing grounds
    REPEATED_RULE = "repeated rule"  # the predicates of a rule that says no more than another
    SPLIT_RULE = "split rule"  # the predicates of one of several rules that say what one would
    REDUNDANT_LITERAL = "redundant literal"  # its predicate, if it has one
    PACKED_ARGUMENTS = "packed arguments"  # the predicate, which wraps arguments in a tuple or function term
    PERMUTED_ARGUMENTS = "permuted arguments"  # the predicate, and its counterpart in the other submission
    RENAMED_CONSTANT = "renamed constant"  # the constant, and its counterpart in the other submission
    TRACE = "trace"  # for a Prolog goal that only prints, its predicate if that is the student's
    TYPE_CHECK = "type check"  # nothing: a Prolog goal such as nonvar(X) or is_list(X)
    HOME_MADE = "home-made predicate"  # the Prolog predicate, and the library's that it rebuilds


class Disguise(NamedTuple):
    """One place where r undid something. Honest programs have such places too."""

    kind: DisguiseKind
    path: str
    line: int
    span: Span  # in SourceFile.text: of the literal where the kind is about one, else of the statement
    text: str  # what was typed there
    names: tuple[str, ...]  # predicates are written as name/arity
    statement: Span  # of the whole statement
