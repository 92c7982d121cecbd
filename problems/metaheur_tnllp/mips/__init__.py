"""Mixed-integer programmes of TNLLP, solved by HiGHS."""
