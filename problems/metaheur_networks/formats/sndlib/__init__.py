"""Networks of SNDlib (Orlowski, Pióro, Tomaszewski and Wessäly, 2007)."""
