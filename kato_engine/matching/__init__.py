"""Rules -> arrays -> similarity and renamings. Only `kernels` is compiled, and it is imported late."""
