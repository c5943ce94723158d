"""Charts and tables as lines of styled text, for the explorer and the command line alike."""
