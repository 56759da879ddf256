"""From a grammar to the tables that the kernel reads."""
