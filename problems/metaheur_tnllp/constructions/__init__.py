"""The constructions, one to a module."""
