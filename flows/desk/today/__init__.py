"""The day's work on a published term."""
