"""The adapter's presets, one to a TOML file."""
