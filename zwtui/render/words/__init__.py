"""Names, times and sentences as the user reads them."""
