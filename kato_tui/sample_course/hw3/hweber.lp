possible(A,B) :- ferry(A,B,_).
possible(A,B) :- ferry(B,A,_), not oneway(B,A).
{ runs(A,B) } :- possible(A,B).
departures(A,N) :- island(A), N = #count { B : runs(A,B) }.
:- departures(_,N), N > 3.
way(A,B) :- runs(A,B).
way(A,C) :- runs(A,B), way(B,C).
fine(A) :- harbour(H), way(H,A), way(A,H).
:- island(A), not fine(A).
#minimize { C,A,B : ferry(A,B,C), runs(A,B); C,B,A : ferry(A,B,C), runs(B,A) }.
