"""The plan on paper, for those who run the plant."""
