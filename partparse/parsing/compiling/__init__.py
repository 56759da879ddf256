"""Compiling a grammar into the tables that the kernel reads. Start with `compiler`."""
