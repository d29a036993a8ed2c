"""From a posterior to catch advice."""
