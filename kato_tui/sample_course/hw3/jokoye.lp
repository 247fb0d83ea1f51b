runs(S,T) :- ferry(S,T,_), not dropped(S,T).
dropped(S,T) :- ferry(S,T,_), not runs(S,T).
:- runs(S,_), #sum { 1,T : runs(S,T) } >= 4.
r(S,S) :- island(S).
r(S,U) :- r(S,T), runs(T,U).
:- island(S), island(T), not r(S,T).
quick(T) :- harbour(S), runs(S,T).
quick(U) :- runs(T,U), runs(S,T), harbour(S).
:- hospital(T), not quick(T).
#minimize { C,S,T : runs(S,T), ferry(S,T,C) }.
