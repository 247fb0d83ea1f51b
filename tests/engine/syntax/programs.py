"""Synthetic statements for each dialect, and ways to compare what they parse to."""

from kato_engine.model.rules import NO_SPAN, Kind, Span, Term
from kato_engine.syntax import parse

STATEMENTS = {
    "dlv": [
        "shelf(1..4,oak,2..3).",
        "-worn(0..2).",
        "lent(B) v kept(B) v -known(B) :- book(B), non lost(B).",
        "v(v) :- v.",
        "Overdue(B) :- lent(B), not ~returned(B).",
        '"is on"(B,"\\") :- book(B).',
        "fee(B,F) :- days(B,D), *(D,2,E), -(E,1,F), <>(F,0), #int(F).",
        "later(D,E) :- #succ(D,E), E <= #maxint, G = D + 1, G == E.",
        "first(B) :- queue([B|Rest]), #member(B,[a,b]), Rest <> [].",
        ":- not 1 <= #sum{W,B : weight(B,W), lent(B)} < 9.",
        "most(N) :- N = #times{D : days(_,D)}.",
        ":~ late(B). [3:2]",
        ":~ late(B), days(B,D). [D:]",
        ":~ lost(B). [:2]",
        ":~ torn(B).",
        "lent(B), not late(B)?",
    ],
    "asp-core-2": [
        "wet(P) | dry(P) :- plot(P).",
        "1 <= {sow(P,C) : crop(C), not banned(C); fallow(P)} <= 2 :- plot(P).",
        'label(P,"the \\"old\\" field") :- plot(P), P \\ 2 != 0.',
        "long(L) :- row(L), &length(L;N), not &member(weed,L;), N > 3.",
        ":- #count{P : wet(P); C,1 : crop(C)} >= 3.",
        ":~ wet(P). [2@1,P,water]",
        ":~ dry(P). [1]",
        "rain() :- cloud.",
        "wet(north)?",
    ],
    "clingo": [
        "_aux(X',_Y) :- stop(X';_Y,0x1F), 'late'.",
        "1 { board(P,T) : tram(T), runs(T) } 1 :- person(P).",
        "{ open(1..n); shut((a;b),c) } != 1.",
        "{}.",
        "2 #sum{ W,T : use(T) : load(T,W); 1 : spare } 7 :- day.",
        "ready :- done(T) : task(T), due(T); open, not not calm.",
        "left(T) : tram(T); not right, #false :- 1 < T <= 5.",
        "gap(|X-Y|*2**3**-Z,(X,),(),(X,Y),@cost(X),#sup) :- at(X,Y,Z), X?Y^Z&1 = ~Z.",
        ":- not not 2 #sum+{ W : load(_,W); : idle; 3 } 4; not 1 { a; not b }.",
        "#minimize{ W@2,T : use(T), load(T,W); 1 : spare }.",
        "#maximise{ -1@L,f(L) : level(L) }.",
        ":~ use(T); 2 { board(P,T) }. [1@2,T]",
        "&diff{ at(T) - at(U) } <= -D :- after(T,U,D).",
        "&dom{ 1..3; X .>? 2 } = x :- pick(X), &flag.",
        "größe(Ä,1) :- maß(Ä).",
        "idle :- .",
        ":- .",
    ],
    "gringo3": [
        "1 { red, green, not blue } 2.",
        "{ put(X,Y) : row(X) : col(Y) : X < Y }.",
        "3 [ ink=2, pen(X) : cost(X,W) = W ] 8 :- review_state.",
        ":- #max [ pen(X) = W : cost(X,W) ] 4, #even{ ink, pad }.",
        "used(N) :- N := #count{ pen(X) : item(X) }, N #mod 2 == #abs(N).",
        "#minimize [ ink=2@1, pad=3 ].",
        "#maximize { ink, pad }.",
        "pair(a;b,c;;d).",
        "all :- pen(X) : item(X), review_state.",
    ],
    "k": [
        "fluents: on(L) requires lamp(L).",
        "actions: flip(L) requires lamp(L) costs C where price(L,C).",
        "always: executable flip(L) if not broken(L).",
        "always: nonexecutable flip(L) if flip(M), L <> M.",
        "always: caused -on(L) if broken(L) after flip(L), on(L).",
        "always: caused false after flip(L).",
        "always: inertial on(L).",
        "always: default -broken(L).",
        "always: forbidden on(a), on(b) after total_dark.",
        "always: forbidden after flip(c).",
        "initially: total on(L).",
        "initially: -on(a).",
        "always: noConcurrency.",
        "goal: on(a), not on(b) ? (3)",
    ],
}
ALL = [(dialect, text) for dialect, texts in STATEMENTS.items() for text in texts]


def without_spans(value):
    if isinstance(value, Span):
        return NO_SPAN
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(without_spans, value))
    return value


def kept(text, dialect=None):
    """The statements that parse, as typed."""
    return [text[slice(*statement.span)] for statement in parse(text, dialect=dialect).statements]


def lost(text, dialect=None):
    problems = parse(text, dialect=dialect).problems
    return [(problem.line, text[slice(*problem.span)], problem.message) for problem in problems]


def symbol(name, *arguments):
    return Term(Kind.SYMBOL, name, arguments)


def variable(name):
    return Term(Kind.VARIABLE, name)


def number(value):
    return Term(Kind.NUMBER, str(value))


def operation(name, *arguments):
    return Term(Kind.OPERATION, name, arguments)
