"""The sections of a report. Those of fits and of simulations all follow `base.ResultSection`."""
