"""Reading and writing: `reading` and `saving` are the ways in, with a file a format behind them."""
