"""The public data set: its list of files, their download, and their repairs."""
