"""A course is a loop over classes: `assignment` runs each one, and `overview` joins the results by student.

Nothing flows back, so one assignment never changes another's evidence.
"""
