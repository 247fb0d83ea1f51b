:- use_module(library(lists)).

linked(A, B, C) :- ferry(A, B, C).
linked(A, B, C) :- ferry(B, A, C).

route(A, B, P, C) :- route(A, B, [], P, C).
route(A, A, _, [A], 0).
route(A, B, V, [A|P], C) :- A \= B, linked(A, N, C1), not(member(N, V)), route(N, B, [A|V], P, C2), C is C1 + C2.

cheapest(A, B, P) :- setof(C-Q, route(A, B, Q, C), [_-P|_]).

pack([], []).
pack([H|T], [H-N|R]) :- count(H, T, N, Left), pack(Left, R).
count(H, [H|T], N, Left) :- !, count(H, T, M, Left), N is M + 1.
count(_, T, 1, T).
