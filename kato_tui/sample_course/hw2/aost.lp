1 { sits(G,T) : table(T,C) } 1 :- guest(G).
:- table(T,C), C+1 { sits(G,T) : guest(G) }.
:- couple(A,B), sits(A,T), not sits(B,T).
:- feud(A,B), sits(A,T), sits(B,T).
adult(G) :- guest(G), not child(G).
:- sits(K,T), child(K), { sits(A,T) : adult(A) } 0.
understands(A,B) :- speaks(A,L), speaks(B,L), A != B.
happy(A) :- understands(A,B), sits(A,T), sits(B,T).
:- guest(A), not happy(A).
used(T) :- sits(_,T).
#minimize { 1,T : used(T) }.
