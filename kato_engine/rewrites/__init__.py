"""Technique r: undoes rewrites that leave a program's meaning alone. docs/rewrites.md lists them.

Every submission gets the same steps, and no step is guided by the order of rules or literals. Names matter
only where they would part two programs that match already.
"""

from kato_engine.rewrites.rewriting import Rewriting, rewrite_class, statements_of

__all__ = ["Rewriting", "rewrite_class", "statements_of"]
