"""Scores by rule, the difference between two grammars, and the HTML report."""
