"""The explorer. `workspace` holds all state; panes draw it and ask it for changes."""
