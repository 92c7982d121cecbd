"""From a study's TOML to a checked list of runs."""
