"""What must be said wherever the movement's overlap is offered or used as a prior."""

UNPROVEN = (
    "On the public surveys, no rule of movement forecasts where the fish are better than the "
    "assumption that they stay put. The simulated overlap is therefore unproven as a prior."
)
