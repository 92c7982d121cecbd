"""The compiled routines. All work on `Tables`, and none allocates."""
