"""All that knows of bytes, signals and the terminal."""
