"""What a planner reads of a design."""
