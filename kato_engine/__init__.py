"""Finds copied answer-set programs. The public names are listed in docs/python-api.md."""
