"""Hiding Markdown and HTML from the tokeniser."""
