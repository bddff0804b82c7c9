"""Reading tables: from any file or paste to cells, and from cells to each kind of data."""
