"""One screen a file. A screen answers the actions that `kato_tui.keys` lists for it."""
