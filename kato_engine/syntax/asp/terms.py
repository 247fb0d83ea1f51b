"""Makes terms: single words, operator chains, pools and theory atoms."""

import re
from collections.abc import Sequence

from kato_engine.model.rules import Kind, Term
from kato_engine.syntax.asp.lexical import STRING, WORD
from kato_engine.syntax.problems import MOST_DEPTH, TOO_DEEP, Refused

PRECEDENCE = {"..": 1, "^": 2, "?": 3, "&": 4, "+": 5, "-": 5, "*": 6, "/": 6, "\\": 6, "**": 7}
OPERATOR_WORDS = {"mod": "\\", "div": "/", "pow": "**"}
HOLE = "□"

_THEORY_TOKEN = rf"{STRING}|{WORD}|[-+*/\\<>=!?&@~^:.|]++|\S"


def word_term(word: str) -> Term:
    return Term(Kind.VARIABLE if word.lstrip("_'")[:1].isupper() else Kind.SYMBOL, word)


def number_term(digits: str) -> Term:
    return Term(Kind.NUMBER, (digits.lstrip("0") or "0") if digits.isdigit() else str(int(digits, 0)))


def fold(operands: Sequence[Term], operators: Sequence[str]) -> Term:
    """Applies precedence without recursion. Only ** groups to the right."""
    done = [operands[0]]
    waiting: list[str] = []

    def reduce() -> None:
        done[-2:] = [Term(Kind.OPERATION, waiting.pop(), (done[-2], done[-1]))]

    for operator, operand in zip(operators, operands[1:], strict=True):
        while waiting and operator != "**" and PRECEDENCE[waiting[-1]] >= PRECEDENCE[operator]:
            reduce()
        waiting.append(operator)
        done.append(operand)
    while waiting:
        reduce()
    return done[0]


def check_depth(term: Term) -> None:
    """Refuses a term that is too deep for later steps to recurse over. f(a) is 1 deep."""
    level = [term]
    for _ in range(MOST_DEPTH + 1):
        level = [argument for parent in level for argument in parent.arguments]
        if not level:
            return
    raise Refused(TOO_DEEP)


def pool(alternatives: Sequence[Term]) -> Term:
    return alternatives[0] if len(alternatives) == 1 else Term(Kind.POOL, "", tuple(alternatives))


def pooled_arguments(lists: Sequence[tuple[Term, ...]]) -> tuple[Term, ...]:
    """Joins lists of arguments. p((a;b)) and gringo 3's p(a;b) get the shape of clingo's p(a;b)."""
    if len(lists) == 1 and len(lists[0]) == 1 and lists[0][0].kind is Kind.POOL:
        lists = [(alternative,) for alternative in lists[0][0].arguments]
    if len(lists) == 1:
        return lists[0]
    return (pool([Term(Kind.ARGUMENTS, "", arguments) for arguments in lists]),)


def theory_atom(text: str) -> Term:
    """Makes a theory atom, named by its text. Variables and strings become arguments and leave a HOLE."""
    pieces = []
    arguments = []
    previous = ""
    for token in re.findall(_THEORY_TOKEN, text[1:]):
        sort = "word" if re.match(r"[\w'\"]", token) else "" if token in "(){}[],;" else "operator"
        if sort and sort == previous:
            pieces.append(" ")
        previous = sort
        term = Term(Kind.STRING, token) if token[0] == '"' or token == HOLE else word_term(token)
        if not term.is_symbol:
            arguments.append(term)
        pieces.append(token if term.is_symbol else HOLE)
    return Term(Kind.BUILTIN, "&" + "".join(pieces), tuple(arguments))


def format_string(text: str) -> Term:
    """Makes clingo 6's f"n: {X}". As in a theory atom, its variables become arguments and leave a HOLE."""
    arguments = []

    def with_holes(found: re.Match[str]) -> str:
        term = Term(Kind.STRING, HOLE) if found[0] == HOLE else word_term(found[0])
        if term.is_symbol:
            return found[0]
        arguments.append(term)
        return HOLE

    def field(found: re.Match[str]) -> str:
        return (
            found[0] if found[0] == "{{" else re.sub(rf'"[^"{HOLE}]*+"|{HOLE}|{WORD}', with_holes, found[0])
        )

    if "{" not in text:
        return Term(Kind.STRING, text[1:])
    return Term(Kind.BUILTIN, re.sub(rf"\{{\{{|\{{[^{{}}:]*+|{HOLE}", field, text), tuple(arguments))
