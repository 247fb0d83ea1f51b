{ runs(I,J) } :- ferry(I,J,C).
:- island(I), not #count { J : runs(I,J) } <= 3.
dist(I,0) :- harbour(I).
dist(J,D) :- runs(I,J), dist(I,D-1), D = 1..N, N = { island(K) }.
:- island(I), not dist(I,_).
:- hospital(I), #min { D : dist(I,D) } > 2.
returns(I) :- harbour(I).
returns(I) :- runs(I,J), returns(J).
:- island(I), not returns(I).
#minimize { C,I,J : runs(I,J), ferry(I,J,C) }.
