"""The optimisers, and the tools from which a problem builds its own search."""
