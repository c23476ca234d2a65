"""The reference scorer of an exam session."""
