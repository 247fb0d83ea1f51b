% Routes: walk depth first, and remember the stops that we have seen.
route(From, To, Path, Cost) :- walk(From, To, [From], Back, 0, Cost), reverse(Back, Path).

walk(To, To, Seen, Seen, Cost, Cost) :- !.
walk(Here, To, Seen, Back, SoFar, Cost) :-
    ( ferry(Here, Next, Fare) ; ferry(Next, Here, Fare) ),
    \+ memberchk(Next, Seen),
    Paid is SoFar + Fare,
    Paid =< 999,
    walk(Next, To, [Next|Seen], Back, Paid, Cost).

cheapest(From, To, Best) :-
    findall(trip(Cost, Path), route(From, To, Path, Cost), [First|Others]),
    foldl(cheaper, Others, First, trip(_, Best)).

cheaper(trip(A, P), trip(B, Q), Winner) :- ( A < B -> Winner = trip(A, P) ; Winner = trip(B, Q) ).

pack(List, Runs) :- maplist(single, List, Ones), merge_runs(Ones, Runs).
single(X, X-1).
merge_runs([], []).
merge_runs([X-N, Y-M|Rest], Runs) :- X == Y, !, K is N + M, merge_runs([X-K|Rest], Runs).
merge_runs([Run|Rest], [Run|Runs]) :- merge_runs(Rest, Runs).
