"""The readers of each kind of file. `reading` chooses among them."""
