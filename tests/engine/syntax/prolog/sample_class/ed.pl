:- dynamic best/2.

sail(X, Y, Price) :- ferry(X, Y, Price) ; ferry(Y, X, Price).
ports(Ps) :- setof(P, Q^F^sail(P, Q, F), Ps).

route(X, Y, [X|Way], Price) :- ports(Ps), select(X, Ps, Free), pick(X, Y, Free, Way), price([X|Way], Price).
pick(Y, Y, _, []).
pick(X, Y, Free, [Z|Way]) :- select(Z, Free, Fewer), sail(X, Z, _), pick(Z, Y, Fewer, Way).
price([_], 0).
price([X,Y|Zs], Price) :- sail(X, Y, A), price([Y|Zs], B), Price is A+B.

cheapest(X, Y, Way) :- route(X, Y, Way, Price), \+ (route(X, Y, _, Lower), Lower < Price).

pack([], []).
pack([X], [X-1]).
pack([X,X|Xs], [X-N|Ys]) :- pack([X|Xs], [X-M|Ys]), N is M+1.
pack([X,Y|Xs], [X-1|Ys]) :- X \== Y, pack([Y|Xs], Ys).
