"""CSV, text and xlsx files to headers and rows."""
