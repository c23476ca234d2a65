"""Candidates that improve one large timetable together, each on its own days of the week."""
