"""A design as a map."""
