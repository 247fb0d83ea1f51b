"""Works out the matched rules of one pair, and says in plain words what they show."""

from kato_engine.explain.pair import explain

__all__ = ["explain"]
