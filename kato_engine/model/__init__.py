"""The data that the other packages pass to each other. Nothing here reads a file or scores a pair."""
