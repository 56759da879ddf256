"""Small services with no knowledge of parsing: atomic files, the cache, memory."""
