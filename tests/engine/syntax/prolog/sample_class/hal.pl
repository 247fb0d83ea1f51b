route(Origin, Target, Route, Cost) :-
    tour(state(Origin, [], 0), Target, state(_, Visited, Cost)),
    append(Visited, [Target], Route).

tour(State, Target, State) :- arg(1, State, Target).
tour(State, Target, Final) :- move(State, Moved), tour(Moved, Target, Final).

move(state(At, Visited, Spent), state(To, Longer, Total)) :-
    clause(ferry(A, B, Ticket), true),
    permutation([A, B], [At, To]),
    forall(member(Port, Visited), Port \= To),
    append(Visited, [At], Longer),
    Total is Ticket + Spent.

cheapest(Origin, Target, Route) :-
    findall(Cost, route(Origin, Target, _, Cost), Costs),
    min_list(Costs, Least),
    route(Origin, Target, Route, Least), !.

pack(Input, Output) :- reverse(Input, Backwards), foldl(push, Backwards, [], Output).
push(Value, [Value-Old|Tail], [Value-New|Tail]) :- !, succ(Old, New).
push(Value, Tail, [Value-1|Tail]).
