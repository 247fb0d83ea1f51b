:- use_module(library(clpfd)).
:- op(700, xfx, reaches).

Port reaches Other/Fare :- ferry(Port, Other, Fare).
Port reaches Other/Fare :- ferry(Other, Port, Fare).

route(First, Last, Ports, Sum) :-
    between(1, 12, Size), length(Ports, Size), Ports = [First|_], last(Ports, Last),
    fares(Ports, Fares), is_set(Ports), sum(Fares, #=, Sum).

fares([_], []).
fares([P, Q|Ports], [Fare|Fares]) :- P reaches Q/Fare, fares([Q|Ports], Fares).

cheapest(First, Last, Ports) :- once(order_by([asc(Sum)], route(First, Last, Ports, Sum))).

pack([], []).
pack([E|Es], Packed) :- tally(Es, E, 1, Packed).
tally([], E, Count, [E-Count]).
tally([F|Fs], E, Count, Packed) :-
    (   F = E
    ->  More #= Count + 1, tally(Fs, E, More, Packed)
    ;   Packed = [E-Count|Later], tally(Fs, F, 1, Later)
    ).
