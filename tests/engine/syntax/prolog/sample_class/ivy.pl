/* Exercise 3 */
unit(E, E-1).

pack(Es, Out) :-
    maplist(unit, Es, Units),
    squeeze(Units, Out).

squeeze([], []).
squeeze([E-I, F-J|Tl], Out) :-
    F == E,
    !,
    Sum is J + I,
    squeeze([E-Sum|Tl], Out).
squeeze([Hd|Tl], [Hd|Out]) :-
    squeeze(Tl, Out).

/* Exercise 2 */
better(trip(C1, R1), trip(C2, R2), R) :-
    (   C2 > C1
    ->  R = trip(C1, R1)
    ;   R = trip(C2, R2)
    ).

cheapest(S, T, R) :-
    findall(trip(C, W), route(S, T, W, C), [Hd|Tl]),
    foldl(better, Tl, Hd, trip(_, R)).

/* Exercise 1 */
go(T, T, Vs, Vs, C, C).
go(S, T, Vs, Rev, Acc, C) :-
    (   ferry(S, N, F)
    ;   ferry(N, S, F)
    ),
    not(memberchk(N, Vs)),
    Acc1 is F + Acc,
    999 >= Acc1,
    go(N, T, [N|Vs], Rev, Acc1, C).

route(S, T, W, C) :-
    go(S, T, [S], Rev, 0, C),
    reverse(Rev, W).
