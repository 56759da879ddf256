"""Showing parses and grammars to people: explanations, lists, differences and the HTML page."""
