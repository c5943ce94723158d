"""The model and its mathematics: no I/O, no Rich, no Textual."""
