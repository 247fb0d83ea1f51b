1 { sits(G,T) : table(T,_) } 1 :- guest(G).
:- table(T,Max), Max < #count { G : sits(G,T) }.
same(G,H) :- sits(G,T), sits(H,T), G != H.
:- couple(G,H), not same(G,H).
:- feud(G,H), same(G,H).
:- child(G), 0 { same(G,H) : not child(H) } 0.
hears(G,L) :- same(G,H), speaks(H,L).
lonely(G) :- guest(G), not hears(G,L) : speaks(G,L).
:- lonely(G).
tables(N) :- N = #count { T : sits(_,T) }.
#minimize { N : tables(N) }.
