"""One plant from several sheets or files, each with a role that its values give away."""
