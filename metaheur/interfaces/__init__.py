"""The interfaces that plugins implement, one to a module."""
