edge(U,V,W) :- ferry(U,V,W).
edge(V,U,W) :- ferry(U,V,W), not oneway(U,V).
1 { runs(U,V) : edge(U,V,_) } 3 :- island(U).
conn(U,V) :- runs(U,V).
conn(U,W) :- conn(U,V), conn(V,W).
:- harbour(H), island(V), not conn(H,V).
:- harbour(H), island(V), not conn(V,H).
:- hospital(V), harbour(H), not runs(H,V), { runs(H,U) : runs(U,V) } 0.
total(S) :- S = #sum { W,U,V : runs(U,V), edge(U,V,W) }.
#minimize { S : total(S) }.
