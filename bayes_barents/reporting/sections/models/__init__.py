"""What the section of a fit says about one model in particular."""
