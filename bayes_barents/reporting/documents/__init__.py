"""What `export` writes for a working group's report: figures, a workbook and a chapter."""
