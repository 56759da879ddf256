"""Trees and text as people see them. It lies below `tree`, since a `Tree` draws itself."""
