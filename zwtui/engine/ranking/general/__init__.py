"""Any plant, measure and rule: schedules of many sequences at once, and the methods that build on them."""
