"""Tables and plots, each as lines for a given width."""
