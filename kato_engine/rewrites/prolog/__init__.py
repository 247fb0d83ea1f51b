"""The steps of technique r for Prolog. None of those for answer sets is used here.

They keep what a program says as logic: the ground answers that its clauses allow. They look past how it is
run, so cuts, output and checks of types and modes are left out.
"""
