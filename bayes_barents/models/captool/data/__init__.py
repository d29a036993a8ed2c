"""The inputs of `captool`, from the tables."""
