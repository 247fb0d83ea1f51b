"""Rules -> arrays -> similarity and renamings.

`compiling` turns `kernels` into a shared library when Kato is installed. Neither is imported at run time.
"""
