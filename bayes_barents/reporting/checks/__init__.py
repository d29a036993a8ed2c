"""The reports of `check` and of `data check`."""
