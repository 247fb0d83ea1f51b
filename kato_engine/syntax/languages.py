"""Tells Prolog from ASP, and both from the languages that Kato cannot read. It needs no grammar."""

import re
from functools import lru_cache

_SAMPLE_CHARACTERS = 50_000

# The comments and quotes of both languages. In ASP a prime may end a name.
_NO_CODE = re.compile(
    r"""%\*(?![*=-])(?:[^*%]++|\*(?!%)|%(?!\*))*+\*%|%[^\n]*+|/\*(?:[^*/]++|\*(?!/)|/(?!\*))*+\*/"""
    r"""|#script\b(?:[^#]++|#(?!end|script))*+|"(?<!\\")(?:[^"\\\n]|\\.)*+"|'(?<![\w'\\]')(?:[^'\\\n]|\\.)*+'"""
)
_STAND_INS = {"%": " ", "/": " ", "#": "#script ", '"': '""', "'": "''"}
_STOP = re.compile(r"\.(?<!\.\.)(?!\S)")
_STARTS_CLAUSE = re.compile(r"[a-z]\w*+(?:\(|\s*+(?::-|-->))|[:?]-")

_CERTAIN = 3  # the weight of a statement that no beginner would write by mistake in the other language
# What a statement starts with is asked apart, since a pattern is found faster by its first character.
_STARTS_CERTAINLY_ASP = re.compile(
    r"#[a-z]|:~|(?:\w++\s*+(?:<=\s*+)?)?\{|(?:fluents|actions|always|initially)\s*+:(?!-)"
)
_CERTAINLY_ASP = re.compile(r"#(?:count|sum|min|max|times)\s*+[{\[]|#(?:int|succ)\(|&[a-z]\w*+\s*+\{")
_CERTAINLY_PROLOG = re.compile(
    r"\?-\s*+[a-z]|:-\s*+(?:(?:use_module|ensure_loaded|set_prolog_flag|initialization|consult|begin_tests)\("
    r"|(?:dynamic|discontiguous|table)[\s(]++\w++\s*+/|initialization\s++\w|op\(\s*+\d++\s*+,\s*+[xyf]{2}"
    r"|module\(\w++,\s*+\[|\[)"
)
_PROLOG_OPERATOR = re.compile(r"\\[+=]|->|=(?::=|\.\.)|#[=<>]|@[<>]")
# The look-ahead only saves time: most commas are followed by a variable that is a whole argument.
_PROLOG_GOAL = re.compile(
    r"[-,;(>](?![A-Z]\w*+[,)])\s*+(?:!\s*+[,.;)]|!\s*+\Z|(?:[A-Z_]\w*+|\d++)\s++is\b"
    r"|(?:findall|bagof|setof|maplist|assert[az]|retractall|writeln|fd_domain|fd_labeling)\("
    r"""|(?:write|format)\(['"]|nl\s*+(?:[,)]|\Z)|[A-Z]\w*+\s++ins?\s++\w++\s*+\.\.)"""
)
# Lists are DLV's too, and =< is a common slip in ASP, so these only add to other signs.
_LIKELY_PROLOG = re.compile(r"=<|\[[^][|]*+\|")
_STARTS_ASP = re.compile(
    r"-[a-z]|:-[^A-Z]*+(?<!\w)[A-Z]|\w++\([^:]*?\w\.\.\w"
    r"|\w++(?:\([^:\n]*?\))?\s*+(?:[|;]|(?<=[\s)])v\s)\s*+-?[a-z]"
)
_ASP = re.compile(r"not(?<!\wnot)\s++-?[a-z]|!=|<=|<>")

# Each has a line that no ASP or Prolog program has.
_OTHER_LANGUAGES = {
    "Perl": r"use (?:strict|warnings)\b[^\n]*;|my\s++(?:[$@]\w|\(\$)|sub \w++\s*+\{"
    r'|\$\w++\s*+=[^\n]*;[ \t\r]*+$|print\s++(?:""|\$\w)[^\n]*;[ \t\r]*+$',
    "Soufflé": r"\.(?:decl\s++\w++\s*+[(,]|type\s++\w++\s*+(?:<:|=)|comp \w[^.{]*+\{|init \w++\s*+="
    r'|(?:input|output|printsize) \w++(?:\(IO|(?:, *+\w++)*+[ \t\r]*+$)|(?:include|pragma) ""|plan \d++:)'
    # A beginner may write !p(X) in ASP, but hardly after an #include that has no full stop either.
    r'|#include\s*+""[ \t\r]*+$(?s:[^#]{0,9999}?)(?:\n\s*+//|[-,]\s*+!\w++\()',
    "Differential Datalog": r"(?:input|output) relation \w",
    "Mercury": r":-\s*+(?:import_module\s++\w|(?:pred|func)\s++\w[^.]{0,400}\bis\s++(?:semi|non)?det\b)",
    "Logtalk": r":-\s*+end_(?:object|protocol|category)\s*+\.",
    "Picat": r"import\s++(?:cp|sat|mip|smt|util|planner)\s*+[,.](?:\s|\Z)",
    "ProbLog": r"[01]?\.\d++\s*+::\s*+[a-z]",
    "Visual Prolog": r"(?i:predicates)[ \t\r]*+\n(?s:.{0,9999}?)\n\s*+(?i:clauses)[ \t\r]*+$",
    "λProlog": r"kind\s++\w++\s++type\b|type\s++\w++\s[^\n]*->\s*+o\s*+\.",
    "SPARC": r"sorts\s++#\w++\s*+=",
    "C+": r":-\s*+(?:sorts|objects|constants)\s++\w[^.]{0,400}?(?:::|>>)",
    "IDP": r"vocabulary(?:\s++\w++)?\s*+\{",
    "MiniZinc": r"solve\s++(?:satisfy\s*+;|m(?:in|ax)imize\s[^\n.]*;|::)",
    "PDDL": r"\(define\s*+\((?:domain|problem)\s",
}
_OTHER_LANGUAGE = re.compile(
    r"\n[ \t]*+(?:" + "|".join(f"(?:{line})()" for line in _OTHER_LANGUAGES.values()) + ")", re.MULTILINE
)
_PERL_SCRIPT = re.compile(r"#![^\n]*\bperl\b")


def foreign_language(text: str) -> str | None:
    """The name of a text's language, if it is one that looks like a dialect or shares a suffix with one."""
    if _PERL_SCRIPT.match(text):
        return "Perl"
    found = _OTHER_LANGUAGE.search(_code(text[:_SAMPLE_CHARACTERS]))
    return list(_OTHER_LANGUAGES)[found.lastindex - 1] if found and found.lastindex else None


def prolog_lead(text: str) -> int:
    """How many more statements have a form that only Prolog has than one that only ASP has.

    A beginner may write `\\+` in ASP or `!=` in Prolog, so no single statement decides.
    """
    lead = likely = 0
    code = _code(text[:_SAMPLE_CHARACTERS])
    has_queries = "?-" in code  # Datalog, where `not` and `!=` are at home too
    for statement in map(str.strip, _STOP.split(code)):
        if _STARTS_CERTAINLY_ASP.match(statement) or _CERTAINLY_ASP.search(statement):
            lead -= _CERTAIN
        elif _CERTAINLY_PROLOG.match(statement):
            lead += _CERTAIN
        elif _STARTS_CLAUSE.match(statement) and _is_like_prolog(statement):
            lead += 1
        elif _is_like_asp(statement[:1000]) and not (has_queries and _is_datalog_rule(statement)):
            lead -= 1
        elif _LIKELY_PROLOG.search(statement) and _STARTS_CLAUSE.match(statement):
            likely += 1
    return lead + likely if lead > 0 or (not lead and likely > 1 and "=<" in code) else lead


def _is_like_prolog(statement: str) -> bool:
    return bool(_PROLOG_OPERATOR.search(statement) or _PROLOG_GOAL.search(statement))


def _is_like_asp(statement: str) -> bool:
    return bool(_STARTS_ASP.match(statement) or _ASP.search(statement))


def _is_datalog_rule(statement: str) -> bool:
    return re.match(r"\w++(?:\([^()]*+\))?\s*+:-", statement) is not None


@lru_cache(maxsize=1)
def _code(text: str) -> str:
    return "\n" + _NO_CODE.sub(lambda found: _STAND_INS[found[0][0]], text.lstrip("\ufeff"))
