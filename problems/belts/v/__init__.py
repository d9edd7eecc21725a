"""A conventional V-belt drive, from parts on sale."""
