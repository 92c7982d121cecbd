"""What happens during a run: its state, its workers, and the loops of GRASP and descent."""
