"""How large an input may be. Each bound lies well above real use; docs/study-file.md lists them."""

MOST_STUDY_BYTES = 1_000_000
MOST_TABLE_BYTES = 20_000_000
MOST_UNPACKED_BYTES = 30_000_000  # of what is inside a workbook
MOST_ROWS = 100_000
MOST_COLUMNS = 1_000
MOST_CELLS = 3_000_000
MOST_WORKBOOK_CELLS = 1_000_000
MOST_NESTING = 16  # levels of tables and lists
MOST_LIST_ITEMS = 10_000
MOST_CASES = 10_000  # of a sweep
MOST_RUNS = 1_000
MOST_EVALUATIONS = 10**8  # of one search, over all its runs
MOST_ERRORS = 30  # reported at once
