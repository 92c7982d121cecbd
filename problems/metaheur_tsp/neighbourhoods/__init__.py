"""Changes to a tour, one to a module."""
