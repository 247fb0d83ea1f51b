"""Orders and flags the pairs by what they share that is rare in the class. See docs/evidence.md."""
