"""The No-U-Turn sampler: its compiled transitions, its metric, and its tuning."""
