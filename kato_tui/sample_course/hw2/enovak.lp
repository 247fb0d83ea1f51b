#minimize { 1@2,Tab : seated(Tab,N), N > 0 }.
:- guest(G), not chat(G,_).
chat(G,L) :- mates(G,H,_), speaks(G,L), speaks(H,L).
:- child(G), sits(G,Tab), not minder(Tab,_).
minder(Tab,H) :- mates(G,H,Tab), child(G), not child(H).
:- feud(G,H), mates(G,H,_).
:- couple(G,H), #false : mates(G,H,Tab).
mates(G,H,Tab) :- sits(G,Tab), sits(H,Tab), G != H.
:- seated(Tab,N), table(Tab,C), N - C >= 1.
seated(Tab,N) :- table(Tab,_), N = #count { G : sits(G,Tab) }.
{ sits(G,Tab) : table(Tab,_) } = 1 :- guest(G).
