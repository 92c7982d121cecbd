"""Colours and sizes. The two kinds of link differ in lightness too, for print in grey."""

INK = "#1c2430"
MUTED = "#69717d"
TRANSIT = "#1f5a96"
ACCESS = "#e39b3d"
UNUSED = "#9aa2ad"
PATHS = ("#d1352b", "#1a9655", "#8e44ad")
THINNEST, THICKEST = 0.5, 6.0
TEXT_SIZE = 9.0
