"""Checks of a fit. Each returns a `CheckResult`."""
