"""The individuals: their rules, their migration, one day and a whole year."""
