"""From a file of any format to a recipe; `reading` is the way in."""
