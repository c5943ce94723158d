"""The tables that the grid edits. They hold no screen state: a recipe and a cell in, a new recipe out."""
