"""Restricted candidate lists, one to a module."""
