"""The commands of the main screen that belong to no one pane."""
