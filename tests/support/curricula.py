"""A small synthetic term in the competition's format, which every release reads alike."""

COURSES, ROOMS, CURRICULA = 18, 5, 9


def write_curricula(folder):
    """Courses of three or four lectures, each in two or three curricula, and with little room to spare."""
    courses = [f"c{i} t{i % 13} {3 + i % 2} 3 {20 + 7 * i % 50}" for i in range(COURSES)]
    rooms = [f"r{i} {35 + 10 * i}" for i in range(ROOMS)]
    members = [[f"c{(2 * i + step) % COURSES}" for step in (0, 1, 5, 8)] for i in range(CURRICULA)]
    curricula = [f"q{i} 4 {' '.join(own)}" for i, own in enumerate(members)]
    absences = [f"c{i} {i % 4} {period}" for i in range(COURSES) for period in range(i % 3)]
    lines = [
        *("Name: Small", f"Courses: {COURSES}", f"Rooms: {ROOMS}", "Days: 4", "Periods_per_day: 5"),
        *(f"Curricula: {CURRICULA}", f"Constraints: {len(absences)}"),
        *("", "COURSES:", *courses, "", "ROOMS:", *rooms, "", "CURRICULA:", *curricula),
        *("", "UNAVAILABILITY_CONSTRAINTS:", *absences, "", "END.", ""),
    ]
    path = folder / "small.ctt"
    path.write_text("\n".join(lines))
    return path
