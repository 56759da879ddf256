"""The trace of a parse, explanations of it, and rules in words."""
