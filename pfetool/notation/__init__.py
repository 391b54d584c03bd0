"""From text to a Series: one grammar for every dialect, and never `eval`."""
