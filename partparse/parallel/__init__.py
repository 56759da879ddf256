"""Ordered maps over threads, processes and Dask clusters."""
