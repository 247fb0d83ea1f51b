% uniform cost search
cheapest(S, G, Path) :- search([0-[S]], G, _-R), reverse(R, Path).
route(S, G, Path, Cost) :- search([0-[S]], G, Cost-R), reverse(R, Path).

search([C-[G|R]|_], G, C-[G|R]).
search([Node|Open], G, Found) :-
    findall(Child, expand(Node, Child), Children),
    append(Open, Children, All),
    keysort(All, Sorted),
    search(Sorted, G, Found).

expand(C-[X|R], D-[Y,X|R]) :- ferry(X, Y, W), \+ member(Y, R), plus(C, W, D).
expand(C-[X|R], D-[Y,X|R]) :- ferry(Y, X, W), \+ member(Y, R), plus(C, W, D).

pack(L, P) :- clumped(L, P).
