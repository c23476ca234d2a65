"""The moves of annealing, a file each.

Every move is `move(s, c, allowed)`. It starts from the placed class `c` and draws the rest itself. If the
cost rises by at most `allowed` it is kept; otherwise the timetable is left as it was. None unplaces a class.
`change_sections` draws a student, and so takes no class.
"""
