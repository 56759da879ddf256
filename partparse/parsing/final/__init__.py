"""Users' final rules, which relabel, wrap or remove the brackets of a finished parse."""
