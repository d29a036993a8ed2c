"""The September stock and the March samples."""
