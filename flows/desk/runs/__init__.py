"""Checking a term, making runs, and using them."""
