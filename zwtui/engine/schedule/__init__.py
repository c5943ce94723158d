"""One sequence's schedule, and its measures."""
