{ runs(A,B) } :- ferry(A,B,_).
:- island(A), 4 { runs(A,B) }.
seen(A) :- harbour(A).
seen(B) :- seen(A), runs(A,B).
:- island(A), not seen(A).
#minimize { C,A,B : runs(A,B), ferry(A,B,C) }.
