"""Warm starts, which are checked against their instance before any kernel sees them."""
