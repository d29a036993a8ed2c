"""What StoX, the survey's own software, writes.

Version 2 writes a `matrix`. Versions 3 and 4 write `tables` and a `bootstrap`, each of which gives
an `estimate`; `surveys` makes one survey a year of them.
"""
