"""Getting a term's tables in, changing them, and getting them out again."""
