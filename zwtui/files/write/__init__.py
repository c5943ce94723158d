"""Recipes and results to files; `saving` is the way out for a recipe."""
