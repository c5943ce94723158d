"""A terminal explorer for zero-wait batch schedules."""
