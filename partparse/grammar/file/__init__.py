"""The rule file: its notation, its reader and its writer."""
