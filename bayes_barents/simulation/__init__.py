"""Forward runs over posterior draws."""
