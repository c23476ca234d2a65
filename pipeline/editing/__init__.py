"""Changing a timetable by hand: where a class could go, what that costs, and the edits of a draft."""
