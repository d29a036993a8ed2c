"""From the parts of a report to one self-contained file."""
