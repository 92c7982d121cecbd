"""Set covering's presets, one to a TOML file."""
