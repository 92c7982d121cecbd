"""The presets of `backbone`, as TOML files."""
