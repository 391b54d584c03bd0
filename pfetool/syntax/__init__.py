"""The one syntax tree of all the dialects, and its printers."""
