"""The reader that all answer-set dialects share. Each dialect gives it grammar files and a few switches."""
