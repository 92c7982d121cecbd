"""The neighbourhoods. `compiled` is the base of all that run on the shared move loops."""
