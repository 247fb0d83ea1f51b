{ open(T) } :- table(T,_).
{ sits(G,T) : guest(G) } C :- table(T,C), open(T).
:- guest(G), not 1 { sits(G,T) } 1.
sits(B,T) :- couple(A,B), sits(A,T).
:- feud(A,B), sits(A,T), sits(B,T).
:- child(G), sits(G,T), child(H) : sits(H,T).
spoken(T,L) :- table(T,_), speaks(_,L), 2 { sits(G,T) : speaks(G,L) }.
:- sits(G,T), not spoken(T,L) : speaks(G,L).
#minimize { 1,T : open(T) }.
