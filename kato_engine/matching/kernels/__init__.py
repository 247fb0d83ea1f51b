"""The compiled loops. Every limit in them counts steps, so results are the same on every machine."""
