/* Grammar rules describe both a route and a packed list. */
route(Start, Goal, Stops, Total) :- phrase(stops(Start, Goal, [], Fares), Stops), sum_list(Fares, Total).

stops(Goal, Goal, _, []) --> [Goal].
stops(Port, Goal, Old, [Fare|Fares]) -->
    [Port], { leg(Port, Other, Fare), maplist(dif(Other), Old) }, stops(Other, Goal, [Port|Old], Fares).

leg(P, Q, Fare) :- member(X/Y, [P/Q, Q/P]), ferry(X, Y, Fare).

cheapest(Start, Goal, Stops) :- aggregate_all(min(T, S), route(Start, Goal, S, T), min(_, Stops)).

pack(Items, Packed) :- phrase(runs(Packed), Items), !.
runs([Item-Length|More]) --> [Item], copies(Item, Extra), { succ(Extra, Length) }, runs(More).
runs([]) --> [].
copies(Item, s(N)) --> [Item], copies(Item, N).
copies(_, 0) --> [].
