"""Grammar to arrays, the compiled kernel, and the parser around it."""
