cost(A,B,C) :- ferry(A,B,C).
cost(A,B,C) :- ferry(B,A,C), not oneway(B,A).
{ runs(A,B) } :- cost(A,B,_).
:- island(A), { runs(A,B) } > 3.
from(H) :- harbour(H).
from(B) :- from(A), runs(A,B).
to(A) :- runs(A,H), harbour(H).
to(A) :- runs(A,B), to(B).
good(A) :- from(A), to(A).
:- island(A), not good(A).
#minimize { C,A,B : runs(A,B), cost(A,B,C) }.
