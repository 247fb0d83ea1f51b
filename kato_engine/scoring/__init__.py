"""Scores that need no search for a renaming: evidence, clusters, and the tests on text."""
