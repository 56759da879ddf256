"""Training the guide. JAX is imported only in the processes of `jax_process`."""
