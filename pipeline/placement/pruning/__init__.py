"""Ruling out starts that no complete timetable can use."""
