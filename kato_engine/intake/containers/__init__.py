"""Finds the program inside another kind of file: a notebook, a script, a web page or a document.

Nothing is run. A program keeps the lines that it has in its file, cell or page, so that it can be found
there again; the lines around it are left empty.
"""
