"""The largest term that we take. Days, periods and weeks have their limits beside their definitions."""

MAX_ROWS = 1_000_000  # of one table
MAX_CLASSES = 500_000
MAX_UNITS = 200_000  # smallest subgroups, once divisions are crossed
MAX_UNITS_OF_GROUP = 4096  # those that the crossed divisions of one group make
MAX_NESTING = 20  # levels of groups
MAX_PER_WEEK = 1000
MAX_SEATS = 1_000_000
MAX_NUMBER = 1_000_000  # priorities, and the values of rules
MAX_WEIGHT = 1_000_000_000
MAX_NAME = 1000  # characters
MAX_RESERVE = 1_000_000_000  # cells of the matrices: (people + rooms + classes) x layers x periods of a week
MAX_PROBLEMS = 1000  # listed by one refusal; the rest are counted
MAX_LINK = 2000  # characters
MAX_RANGE_DAYS = 366  # of a holiday or an absence
YEARS = range(1900, 2200)
MAX_TEAMS = 256  # ways to choose one assignment's teachers from its pools
MAX_COMBINATIONS = 100_000  # ways to choose the sections of a course that `with` ties together
MAX_SITTINGS = 1000
MAX_MINUTES = 24 * 60  # of a sitting or an exam
