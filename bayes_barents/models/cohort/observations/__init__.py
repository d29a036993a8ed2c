"""The survivors in the next survey, and the spawners' ages in March."""
