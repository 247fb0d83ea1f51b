% Team of Hana and Jo
tab(T) :- table(T,_).
1 { sits(X,T) : tab(T) } 1 :- guest(X).
full(T) :- table(T,K), K < { sits(X,T) }.
apart(X,Y) :- sits(X,T), sits(Y,U), T != U.
wrong(size,T) :- full(T).
wrong(love,X) :- couple(X,Y), apart(X,Y).
wrong(hate,X) :- feud(X,Y), not apart(X,Y).
wrong(care,X) :- child(X), apart(X,Y) : guest(Y), not child(Y).
wrong(talk,X) :- guest(X), apart(X,Y) : speaks(X,L), speaks(Y,L), Y != X.
:- wrong(_,_).
:~ tab(T), sits(_,T). [1@1,T]
