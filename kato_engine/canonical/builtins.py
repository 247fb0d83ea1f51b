"""Technique c: one spelling for each built-in."""

from kato_engine.model.rules import MIRRORED, Kind, Term

_SYNONYMS = {"==": "=", "<>": "!="}
_ARITHMETIC = ("+", "-", "*", "/")


def canonical_builtin(atom: Term) -> Term:
    """+(X,Y,Z) becomes Z = X + Y, and X > Y becomes Y < X. Guards lose only their synonyms."""
    kind, name, arguments = atom.kind, atom.name, atom.arguments
    if kind is Kind.PREFIX and name in _ARITHMETIC and len(arguments) == 3:
        return Term(Kind.COMPARISON, "=", (arguments[2], Term(Kind.OPERATION, name, arguments[:2])))
    if kind is Kind.COMPARISON or (kind is Kind.PREFIX and len(arguments) == 2 and name not in _ARITHMETIC):
        return _canonical_comparison(name, arguments)
    if kind is Kind.BUILTIN:
        return Term(kind, name, tuple(map(canonical_builtin, arguments)))
    return atom


def _canonical_comparison(name: str, operands: tuple[Term, ...]) -> Term:
    operators = [_SYNONYMS.get(operator, operator) for operator in name.split()]
    is_guard = len(operands) == 1
    if ">" in name.replace("<>", "") and not is_guard and not {"<", "<="} & set(operators):
        operators = [MIRRORED.get(operator, operator) for operator in reversed(operators)]
        operands = operands[::-1]
    return Term(Kind.COMPARISON, " ".join(operators), operands)
