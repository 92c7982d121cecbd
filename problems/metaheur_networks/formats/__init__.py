"""Networks from users' files, and networks and designs to them."""
