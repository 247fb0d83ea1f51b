"""The engine's own process, and the reviewer's line to it. Keys stay quick because the app only draws."""
