"""What an experienced assessor would notice: within one file, and in the series as a whole."""
