"""Terminations, one to a module. They read a run's progress and keep nothing."""
