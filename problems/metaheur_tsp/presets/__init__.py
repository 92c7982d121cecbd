"""The TSP's presets, one to a TOML file."""
