"""Comparisons between laboratories: of one pair of results, or of a whole sample."""
