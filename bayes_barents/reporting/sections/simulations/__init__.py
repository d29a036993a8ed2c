"""The sections of the three kinds of simulation."""
