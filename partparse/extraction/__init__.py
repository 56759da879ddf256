"""Tables of phrases from files, and the spaCy component."""
