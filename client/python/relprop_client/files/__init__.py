"""Readers of the files that describe spacecraft."""
