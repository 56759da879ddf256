"""Finding rules that are dead, hidden by an earlier rule, or mistyped."""
