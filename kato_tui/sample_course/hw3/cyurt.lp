{ runs(A,B) } :- ferry(A,B,_).
{ runs(B,A) } :- ferry(A,B,_), not oneway(A,B).
:- island(A), #count { B : runs(A,B) } > 3.
reach(A,B) :- runs(A,B).
reach(A,C) :- reach(A,B), runs(B,C).
:- island(A), island(B), A != B, not reach(A,B).
near(B) :- harbour(A), runs(A,B).
near(C) :- harbour(A), runs(A,B), runs(B,C).
:- hospital(A), not harbour(A), not near(A).
#minimize { C,A,B : runs(A,B), ferry(A,B,C) }.
