"""Training the guide. Only `network` imports JAX."""
