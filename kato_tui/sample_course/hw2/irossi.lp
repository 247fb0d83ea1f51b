{ sits(G,T) : table(T,_) } = 1 :- guest(G).
:- table(T,C), #count { G : sits(G,T) } > C.
:- couple(G,H), sits(G,T), not sits(H,T).
:- table(T,_), feud(G,H), { sits(G,T); sits(H,T) } = 2.
:- sits(G,T), child(G), #count { H : sits(H,T), not child(H) } = 0.
% I could not get the languages to work.
used(T) :- sits(G,T).
#minimize { 1,T : used(T) }.
