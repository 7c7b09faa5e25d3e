"""Arms from a table, as spreadsheets save it."""
