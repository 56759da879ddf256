"""The compiled modules, and the tables that they read. Start with `layout` and `matcher`."""
