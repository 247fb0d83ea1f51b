% both directions may be offered
offer(A,B,C) :- ferry(A,B,C).
offer(B,A,C) :- ferry(A,B,C), not oneway(A,B).
{ runs(A,B) : offer(A,B,_) } 3 :- island(A).
hop(H,0,out; H,0,home) :- harbour(H).
hop(B,N+1,out) :- hop(A,N,out), runs(A,B), N < 25.
hop(A,N+1,home) :- hop(B,N,home), runs(A,B), N < 25.
% every iland needs both
:- island(I), #count { D : hop(I,_,D) } <= 1.
:- hospital(I), not hop(I,0,out), not hop(I,1,out), not hop(I,2,out).
:~ runs(A,B), offer(A,B,C). [C*10,A,B]
