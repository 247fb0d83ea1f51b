"""The operators that SWI-Prolog and GNU Prolog know, and how op/3 changes them."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

PREFIX, INFIX, POSTFIX = "prefix", "infix", "postfix"
PLACES = {"fx": PREFIX, "fy": PREFIX, "xfx": INFIX, "xfy": INFIX, "yfx": INFIX, "xf": POSTFIX, "yf": POSTFIX}

# CLP(FD) needs no import in GNU Prolog, so its operators are always known. `not` is one in Datalog.
_STANDARD = r"""
    1200 xfx :- --> =>
    1200 fx  :- ?-
    1150 fx  dynamic discontiguous initialization meta_predicate module_transparent multifile public
    1150 fx  table thread_initialization thread_local volatile
    1100 xfy ;
    1050 xfy -> *->
    900  fy  \+ not
    800  xfx :=
    700  xfx = \= == \== @< @=< @> @>= =.. is =:= =\= < =< > >= =@= \=@= as >:< :<
    600  xfy :
    500  yfx + - /\ \/
    400  yfx * / // mod rem div rdiv xor << >>
    200  xfx **
    200  xfy ^
    200  fy  - + \
    100  yfx .
    1    fx  $

    760  yfx #<==>
    750  xfy #==> #\==>
    750  yfx #<== #<=> #\<=>
    740  yfx #\/ #\\/
    730  yfx #\ ##
    720  yfx #/\ #\/\
    710  fy  #\
    700  xfx #= #\= #< #=< #> #>= in ins in_set #=# #\=# #<# #=<# #># #>=#
    450  xfx ..
"""
_OF_LIBRARIES = {
    "chr": r"""
        1200 xfx @
        1190 xfx pragma
        1180 xfx ==> <=>
        1150 fx  chr_constraint chr_type chr_declaration ?
        1130 xfx --->
        1100 xfx \
        500  yfx #
    """,
    "clpb": "500 yfx #\n300 fy ~",
    "lambda": r"201 xfx +\ ",
    "record": "1150 fx record",
    "persistency": "1150 fx persistent",
}


class Operator(NamedTuple):
    priority: int  # 0 takes the operator away
    type: str  # xfx, fy, ...
    name: str


class Operators:
    """A table that never changes, so that it can be part of a cache key.

    `roles` says for each operator what it can be, as in "fy 200 yfx 500". Many share that text.
    """

    def __init__(self, roles: dict[str, str]) -> None:
        self.roles = roles


@lru_cache(maxsize=256)
def with_operators(table: Operators, declared: tuple[Operator, ...]) -> Operators:
    """The table after these calls of op/3."""
    roles = dict(table.roles)
    for priority, type_, name in declared:
        places = {**roles_in(roles.pop(name, "")), PLACES[type_]: (type_, priority)}
        if text := " ".join(f"{each} {level}" for each, level in sorted(places.values()) if level):
            roles[name] = text
    return Operators(roles) if declared else table


def roles_in(text: str) -> dict[str, tuple[str, int]]:
    """The type and priority of an operator as prefix, infix and postfix, as far as it can be these."""
    words = text.split()
    return {PLACES[type_]: (type_, int(level)) for type_, level in zip(words[::2], words[1::2], strict=True)}


def of_library(name: str) -> Iterator[Operator]:
    """The operators that loading one of SWI-Prolog's libraries adds."""
    return _listed(_OF_LIBRARIES.get(name, ""))


def _listed(text: str) -> Iterator[Operator]:
    for priority, type_, *names in filter(None, map(str.split, text.splitlines())):
        yield from (Operator(int(priority), type_, name) for name in names)


STANDARD = with_operators(Operators({}), tuple(_listed(_STANDARD)))
