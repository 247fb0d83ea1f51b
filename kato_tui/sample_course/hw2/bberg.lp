{ sits(G,T) } :- guest(G), table(T,_).
placed(G) :- sits(G,_).
:- guest(G), not placed(G).
:- sits(G,T1), sits(G,T2), T1 < T2.
:- table(T,C), #count { G : sits(G,T) } > C.
:- couple(G,H), sits(G,T), sits(H,U), T != U.
:- feud(G,H), sits(G,T), sits(H,T).
safe(T) :- sits(G,T), not child(G).
:- sits(G,T), child(G), not safe(T).
:- sits(G,T), #count { H : sits(H,T), speaks(H,L), speaks(G,L) } < 2.
:~ sits(_,T). [1,T]
