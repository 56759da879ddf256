"""A module for each input format, and what the readers share."""
