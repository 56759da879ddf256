"""The compiled modules, and the tables that they read."""
