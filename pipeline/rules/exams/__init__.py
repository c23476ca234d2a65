"""The rules of an exam session. They are rows of `rules` like a term's, from a catalogue of their own."""
