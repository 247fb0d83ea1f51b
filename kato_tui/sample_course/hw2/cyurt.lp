% one table each
1 { sits(P,T) : table(T,_) } 1 :- guest(P).
:- table(T,S), not { sits(P,T) } S.
together(P,Q) :- sits(P,T), sits(Q,T).
:- couple(P,Q), not together(P,Q).
:- feud(P,Q), together(P,Q).
watched(P) :- together(P,Q), not child(Q).
:- child(P), not watched(P).
ok(P) :- together(P,Q), P != Q, speaks(P,L), speaks(Q,L).
:- guest(P), not ok(P).
#minimize { 1,T : sits(P,T) }.
