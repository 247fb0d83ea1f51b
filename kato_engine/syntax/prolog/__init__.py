"""The reader for Prolog: text, then terms, then rules. Nothing is run."""
