"""The Lagrangian bound, alone and within branch and bound."""
