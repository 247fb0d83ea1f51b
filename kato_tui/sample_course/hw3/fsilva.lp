route(A,B) :- ferry(A,B,_).
route(B,A) :- ferry(A,B,_), not oneway(A,B).
runs(A,B) ; idle(A,B) :- route(A,B).
busy(A) :- runs(A,P), runs(A,Q), runs(A,R), runs(A,S), P < Q, Q < R, R < S.
path(A,A) :- island(A).
path(A,Z) :- path(A,B), route(B,Z), not idle(B,Z).
stranded(A) :- island(A), harbour(H), 1 { not path(H,A); not path(A,H) }.
far(A) :- hospital(A), harbour(H), A != H, idle(H,M) : route(H,M), runs(M,A).
:- island(A), 1 { busy(A); stranded(A); far(A) }.
#maximize { C,A,B : idle(A,B), ferry(A,B,C) }.
