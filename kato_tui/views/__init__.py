"""Turn the state of a review into lines of text."""
