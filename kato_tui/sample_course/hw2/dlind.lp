% Dinner
{ sits(G,T) : table(T,_) } = 1 :- guest(G).
load(T,N) :- table(T,_), N = #count { G : sits(G,T) }.
:- load(T,N), table(T,C), N - C >= 1.
mates(G,H,T) :- sits(G,T), sits(H,T), G != H.
:- couple(G,H), #false : mates(G,H,T).
:- feud(G,H), mates(G,H,_).
minder(T,H) :- mates(G,H,T), child(G), not child(H).
:- child(G), sits(G,T), not minder(T,_).
chat(G,L) :- mates(G,H,_), speaks(G,L), speaks(H,L).
:- guest(G), not chat(G,_).
#minimize { 1@2,T : load(T,N), N > 0 }.
