"""What a user says about a plant: its tables, the recipe and its edits, times and dates."""
