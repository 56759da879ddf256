"""Splitting text into tokens and sentences."""
