"""Networks of SNDlib (Orlowski, Pióro, Tomaszewski and Wessäly, 2007)."""

IGNORED = "ignored: SNDlib's capacities, modules, link costs, hop limits and admissible paths"
