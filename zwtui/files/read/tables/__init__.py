"""From the cells of a text table or a sheet to a recipe, with every guess put in a note."""
