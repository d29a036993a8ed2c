"""Figures: their one look, and those that every fit gets."""
