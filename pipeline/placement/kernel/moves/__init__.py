"""The moves of annealing, a file each.

Most are `move(s, c, allowed)`. One starts from the placed class `c` and draws the rest itself. If the cost
rises by at most `allowed` it is kept; otherwise the timetable is left as it was. Those on students draw a
student in place of a class. Only `pass_on` ever leaves a class out.
"""
