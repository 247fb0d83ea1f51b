sits(G,T) :- guest(G), table(T,_), not away(G,T).
away(G,T) :- guest(G), table(T,_), not sits(G,T).
:- guest(G), #count { T : sits(G,T) } != 1.
:- table(T,C), #sum { 1,G : sits(G,T) } > C.
:- couple(A,B), sits(A,T), away(B,T).
:- feud(A,B), sits(A,T), sits(B,T).
kids(T) :- sits(G,T), child(G).
grown(T) :- sits(G,T), not child(G).
:- kids(T), not grown(T).
empty(T) :- table(T,_), away(G,T) : guest(G).
#maximize { 1,T : empty(T) }.
