"""The compiled tiers."""
