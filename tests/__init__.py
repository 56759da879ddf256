"""A real package, so that the stray `tests` that spylls installs cannot hide this one."""
