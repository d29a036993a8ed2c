"""The input tables: their schemas, readers and checks."""
