"""Finding things out about a series: its product, recurrences, congruences and their proofs."""
