"""Searches that use a structure which only some networks have. Elsewhere they change nothing."""
