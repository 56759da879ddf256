"""Phrases as the rows of a table: choosing them, and writing them."""
