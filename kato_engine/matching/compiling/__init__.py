"""Compiles the kernels into a shared library. This runs when Kato is built, never when it is used."""
