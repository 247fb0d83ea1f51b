{ runs(X,Y) : ferry(X,Y,_) }.
:- island(X), 4 { runs(X,Y) }.
out(X) :- harbour(X).
out(Y) :- out(X), runs(X,Y).
in(X) :- harbour(X).
in(X) :- in(Y), runs(X,Y).
:- island(X), not out(X).
:- island(X), not in(X).
:~ runs(X,Y), ferry(X,Y,C). [C,X,Y]
