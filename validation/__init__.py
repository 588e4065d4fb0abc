"""Reruns the papers' accuracy studies, and writes the tables and plots of docs/accuracy.md."""
