% my own member, as in the lecture
member(X, [X|_]).
member(X, [_|T]) :- member(X, T).

route(X, Y, [X, Y], K) :- ferry(X, Y, K).
route(X, Y, [X|T], K) :- ferry(X, Z, I), route(Z, Y, T, J), K is I + J

cheapest(X, Y, W) :- bagof([K, T], route(X, Y, T, K), L), smallest(L, [_, W]).
smallest([M], M).
smallest([[K, T]|L], [K, T]) :- smallest(L, [J, _]), K =< J, !.
smallest([_|L], M) :- smallest(L, M).

pack(L, P) :- groups(L, G), sizes(G, P).
groups([], []).
groups([X|T], [[X|S]|G]) :- groups(T, [S|G]), member(X, S), !.
groups([X|T], [[X]|G]) :- groups(T, G).
sizes([], []).
sizes([[X|S]|G], [X-N|P]) :- length([X|S], N), sizes(G, P).
