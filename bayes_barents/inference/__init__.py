"""Sampling a model, judging the draws, and keeping them."""
