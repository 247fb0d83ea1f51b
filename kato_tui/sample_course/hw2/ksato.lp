{ sits(X,T) : table(T,_) } = 1 :- guest(X).
load(T,N) :- table(T,_), N = #count { X : sits(X,T) }.
:- load(T,N), table(T,C), N - C >= 1.
near(X,Y,T) :- sits(X,T), sits(Y,T), X != Y.
:- couple(X,Y), #false : near(X,Y,T).
:- feud(X,Y), near(X,Y,_).
adult_at(T,Y) :- near(X,Y,T), child(X), not child(Y).
:- child(X), sits(X,T), not adult_at(T,_).
talks(X,L) :- near(X,Y,_), speaks(X,L), speaks(Y,L).
:- guest(X), not talks(X,_).
#minimize { 1@2,T : load(T,N), N > 0 }.
