"""Editing a timetable on the week's grid."""
