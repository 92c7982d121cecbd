"""The problem as a mixed-integer programme, for HiGHS or a file."""
