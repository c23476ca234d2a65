"""The search for an exam session. It is paced and replayed as the weekly one is, with moves of its own."""
