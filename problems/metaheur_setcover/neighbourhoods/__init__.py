"""Changes to a cover, one to a module."""
