line(From,To,C) :- ferry(From,To,C).
line(To,From,C) :- ferry(From,To,C), not oneway(From,To).
{ runs(From,To) : line(From,To,_) } 3 :- island(From).
step(H,0,there; H,0,back) :- harbour(H).
step(To,N+1,there) :- step(From,N,there), runs(From,To), N < 25.
step(From,N+1,back) :- step(To,N,back), runs(From,To), N < 25.
% every iland needs both
:- island(I), #count { D : step(I,_,D) } <= 1.
:- hospital(I), not step(I,0,there), not step(I,1,there), not step(I,2,there).
:~ runs(From,To), line(From,To,C). [C*10,From,To]
