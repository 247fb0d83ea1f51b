link(X,Y) :- ferry(X,Y,_).
link(Y,X) :- ferry(X,Y,_), not oneway(X,Y).
runs(X,Y) ; idle(X,Y) :- link(X,Y).
busy(X) :- runs(X,P), runs(X,Q), runs(X,R), runs(X,S), P < Q, Q < R, R < S.
tour(X,X) :- island(X).
tour(X,Z) :- tour(X,Y), link(Y,Z), not idle(Y,Z).
stranded(X) :- island(X), harbour(H), 1 { not tour(H,X); not tour(X,H) }.
far(X) :- hospital(X), harbour(H), X != H, idle(H,M) : link(H,M), runs(M,X).
:- island(X), 1 { busy(X); stranded(X); far(X) }.
#maximize { C,X,Y : idle(X,Y), ferry(X,Y,C) }.
