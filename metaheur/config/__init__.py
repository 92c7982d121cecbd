"""From names and TOML to parts, and back."""
