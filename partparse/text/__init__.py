"""Raw text: sentences, tokens and tags."""
