"""The machinery that puts laws to the test: it draws cases, judges values and reports."""
