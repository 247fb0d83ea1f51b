"""The predicates that come with SWI-Prolog and GNU Prolog, and which of their arguments are goals."""

from functools import cache
from pathlib import Path

from kato_engine.model.rules import IDENTICAL, Predicate

GRAMMAR_BODY = -1  # in place of a number of added arguments

_ARITHMETIC = r"is < =< > >= =:= =\= #= #\= #< #=< #> #>= #=# #\=# #<# #=<# #># #>=#"
_OF_TERMS = r"= \= == \== @< @=< @> @>= =@= \=@="
ARITHMETIC_COMPARISONS = frozenset(_ARITHMETIC.split())
# Their names in the rule model, by their names in Prolog.
COMPARISONS = {name: name for name in f"{_ARITHMETIC} {_OF_TERMS}".split()} | {"=<": "<=", "==": IDENTICAL}

# As in a meta_predicate declaration: a digit is a goal that gets so many more arguments, g is a grammar body.
_TAKE_GOALS = """
    findall ?0? ?0??; findnsols ??0? ??0??; bagof ?0?; setof ?0?; ^ ?0; forall 00; foreach 00
    aggregate ?0? ??0?; aggregate_all ?0? ??0?; group_by ??0?
    once 0; ignore 0; time 0; call_det 0?; catch 0?0; catch_with_backtrace 0?0; call_cleanup 00
    setup_call_cleanup 000; call_with_depth_limit 0??; call_with_inference_limit 0??; call_with_time_limit ?0
    limit ?0; offset ?0; order_by ?0; distinct 0 ?0; call_nth 0?; freeze ?0; when ?0; assertion 0
    with_output_to ?0; initialization 0 0?; tnot 0; fd_minimize 0?; fd_maximize 0?; thread_create 0? 0??
    call 0 1? 2?? 3??? 4???? 5????? 6?????? 7???????
    >> ?0 ?0? ?0?? ?0??? ?0???? ?0????? ?0??????
    maplist 1? 2?? 3??? 4???? 5????? 6??????; foldl 3??? 4???? 5????? 6??????; scanl 3??? 4???? 5?????
    include 1??; exclude 1??; partition 1??? 2????; convlist 2??; checklist 1?; sublist 1??
    predsort 3??; max_member 2??; min_member 2??; map_list_to_pairs 2??; map_assoc 1? 2??; mapargs 2??
    phrase g? g??; phrase_from_file g? g??; phrase_from_stream g?; sequence 3??? 3g???; optional gg??
    assert 0 0?; asserta 0 0?; assertz 0 0?; retract 0; retractall 0; clause 00; :- 00
"""
# For each such predicate, the positions of its goals and how many arguments each gets.
GOAL_ARGUMENTS: dict[tuple[str, int], dict[int, int]] = {
    (name, len(pattern)): {
        position: GRAMMAR_BODY if mark == "g" else int(mark)
        for position, mark in enumerate(pattern)
        if mark != "?"
    }
    for name, *patterns in map(str.split, _TAKE_GOALS.strip().replace(";", "\n").splitlines())
    for pattern in patterns
}


@cache
def library_predicates() -> frozenset[tuple[str, int]]:
    """Every built-in and library predicate, by name and arity."""
    lines = Path(__file__).with_name("library.txt").read_text(encoding="utf-8").splitlines()
    entries = (entry.rpartition("/") for line in lines if not line.startswith("%") for entry in line.split())
    listed = {Predicate(name, int(arity)) for name, _, arities in entries for arity in arities.split(",")}
    return frozenset((*listed, *GOAL_ARGUMENTS, *((name, 2) for name in COMPARISONS), ("not", 1)))
