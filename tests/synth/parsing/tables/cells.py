def rows_of(table):
    """Every cell of a table, row by row."""
    return tuple(zip(*map(table.column, range(len(table.headers))), strict=True))
