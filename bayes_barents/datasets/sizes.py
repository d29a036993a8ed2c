"""The weight of a capelin at its length, for where the data give none."""

# Of weight on length, in the survey of 1980 (Hamre and Tjelmeland 1982, Table 3).
WEIGHT_POWER = 3.9
# Of the same fish.
GRAMS_AT_14_CM = 12.3
