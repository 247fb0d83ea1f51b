"""The kinds of terms."""

from typing import ClassVar


class Kind(str):
    """What a term is. Each kind exists once, as its name in lower case.

    It is no Enum, since a scan looks kinds up millions of times, and Python 3.11 is slow at that for an Enum.
    """

    VARIABLE: ClassVar["Kind"]
    ANONYMOUS: ClassVar["Kind"]  # _
    SYMBOL: ClassVar["Kind"]  # a constant, a function term, or as a literal's atom a predicate
    NUMBER: ClassVar["Kind"]  # named by its decimal value. -1 is an OPERATION on 1; Prolog has -1 and 1.5
    STRING: ClassVar["Kind"]  # the name includes the quotes
    OPERATION: ClassVar["Kind"]  # + - * / \ ** .. & ? ^ with two arguments; - ~ and | (absolute) with one
    TUPLE: ClassVar["Kind"]
    LIST: ClassVar["Kind"]  # named "" for [a,b] and "|" where the last argument is the tail
    POOL: ClassVar["Kind"]  # alternatives; in p(a;b,c) it is p's only argument and holds two ARGUMENTS
    ARGUMENTS: ClassVar["Kind"]
    COMPARISON: ClassVar["Kind"]  # infix, named as typed; the chain 1 < X <= 5 is named "< <="
    PREFIX: ClassVar["Kind"]  # +(X,Y,Z) and <(X,Y)
    BUILTIN: ClassVar["Kind"]  # #int(X), #true, #maxint, @f(X), &member(X,L;), theory atoms, Prolog's library
    CONSTRUCT: ClassVar["Kind"]  # opens nested goals, such as a disjunction or findall/3; see Rule
    CONTROL: ClassVar["Kind"]  # CUT, NEXT_GROUP and END_CONSTRUCT, which no score counts

    @property
    def value(self) -> str:
        return str(self)

    def __reduce__(self) -> tuple[object, ...]:
        return getattr, (Kind, self.upper())


for _name in Kind.__annotations__:
    setattr(Kind, _name, Kind(_name.lower()))
