"""Showing parses and grammars to people: drawings, explanations and the HTML page."""
