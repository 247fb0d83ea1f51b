% only the first three tasks
{ runs(A,B) : ferry(A,B,_) } 3 :- island(A).
visited(B) :- harbour(A), runs(A,B).
visited(B) :- visited(A), runs(A,B).
:- island(A), not visited(A).
:~ runs(A,B), ferry(A,B,P). [P@1,A,B]
