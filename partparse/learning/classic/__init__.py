"""The method of Choi, Lim and Choi (2005)."""
