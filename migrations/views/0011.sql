-- One row for each placed class of each run's winner.
CREATE VIEW v_timetable AS
SELECT
    d.term, r.id AS run_id,
    p.assignment, days.name AS day, p.period, a.length, p.weeks,
    COALESCE(p.combined_room, p.room) AS room, a.subject, a.kind, COALESCE(w.teachers, s.teachers) AS teachers, s.groups,
    p.day_number, p.class_number, p.week_mask
FROM runs r
JOIN datasets d ON d.id = r.snapshot_id
JOIN placements p ON p.run_id = r.id AND p.candidate = r.winner
JOIN days ON days.dataset_id = r.snapshot_id AND days.number = p.day_number
JOIN assignments a ON a.dataset_id = r.snapshot_id AND a.name = p.assignment
JOIN snapshot_assignments s ON s.dataset_id = r.snapshot_id AND s.assignment = p.assignment
LEFT JOIN winner_assignments w ON w.run_id = r.id AND w.assignment = p.assignment;

-- Each term's official timetable: the classes of the run that was published last.
CREATE VIEW v_published AS
SELECT
    t.term, t.run_id,
    t.assignment, t.day, t.period, t.length, t.weeks, t.room, t.subject, t.kind, t.teachers, t.groups,
    t.day_number, t.class_number, t.week_mask, p.published_by, p.published_at
FROM publications p
JOIN v_timetable t ON t.run_id = p.run_id
WHERE p.id IN (SELECT MAX(id) FROM publications GROUP BY term);

-- Each teacher's periods per average week in each run's winner, against what the assignments ask for.
CREATE VIEW v_teacher_load AS
SELECT
    d.term, r.id AS run_id, t.name AS teacher, t.department,
    (
        SELECT COUNT(*) FROM winner_teachers x WHERE x.run_id = r.id AND x.teacher = t.name
    ) AS assignments,
    (
        SELECT CAST(COALESCE(SUM(a.per_week * a.length * s.week_count), 0) AS double precision)
        FROM winner_teachers x
        JOIN assignments a ON a.dataset_id = t.dataset_id AND a.name = x.assignment
        JOIN snapshot_assignments s ON s.dataset_id = t.dataset_id AND s.assignment = x.assignment
        WHERE x.run_id = r.id AND x.teacher = t.name
    ) / d.week_count AS assigned_periods,
    (
        SELECT CAST(COALESCE(SUM(a.length * (
            SELECT SUM(p.week_count) FROM placements p
            WHERE p.run_id = r.id AND p.candidate = r.winner AND p.assignment = a.name
        )), 0) AS double precision)
        FROM winner_teachers x
        JOIN assignments a ON a.dataset_id = t.dataset_id AND a.name = x.assignment
        WHERE x.run_id = r.id AND x.teacher = t.name
    ) / d.week_count AS placed_periods
FROM runs r
JOIN datasets d ON d.id = r.snapshot_id
JOIN teachers t ON t.dataset_id = r.snapshot_id
WHERE r.winner IS NOT NULL;

-- Every dated meeting of each published term, where it now is. Those lost to a holiday are left out.
-- The first two outer joins always match, and the CASE is NOT IN. Written so, they keep PostgreSQL from a plan many times slower.
CREATE VIEW v_meetings AS
SELECT
    s.term, p.assignment || '/' || p.class_number || '/w' || t.week AS meeting,
    t.date, p.period, a.length, p.assignment, COALESCE(w.teachers, l.teachers) AS teachers, l.groups,
    COALESCE(p.combined_room, p.room) AS room, 'planned' AS status, t.run_id, p.class_number
FROM semesters s
JOIN teaching_days t ON t.semester_id = s.id AND t.held
JOIN runs r ON r.id = t.run_id
JOIN placements p
    ON p.run_id = r.id AND p.candidate = r.winner
    AND p.day_number = t.day_number AND (p.week_mask >> (t.week - 1)) & 1 = 1
LEFT JOIN assignments a ON a.dataset_id = r.snapshot_id AND a.name = p.assignment
LEFT JOIN snapshot_assignments l ON l.dataset_id = r.snapshot_id AND l.assignment = p.assignment
LEFT JOIN winner_assignments w ON w.run_id = r.id AND w.assignment = p.assignment
WHERE CASE WHEN (s.id, t.date, p.class_number, p.assignment) IN (
    SELECT semester_id, replaces_date, class_number, assignment FROM meeting_exceptions
    WHERE replaces_date IS NOT NULL
) THEN 0 ELSE 1 END = 1
UNION ALL
SELECT
    s.term, e.meeting, e.date, e.period, e.length, e.assignment, e.teachers, e.groups, e.room, e.status,
    e.run_id, e.class_number
FROM semesters s
JOIN meeting_exceptions e ON e.semester_id = s.id AND e.status <> 'holiday';

-- What each meeting comes to for each of its teachers, in periods. A meeting with no teacher has a row with NULL.
-- In every row, planned + extra = held + cancelled + covered + holidays + hit.
-- Its joins and its CASE ... IN are those of v_meetings, for the same reason.
CREATE VIEW v_meeting_hours AS
SELECT
    term, meeting, date, teacher, assignment,
    length * is_planned AS planned,
    CASE WHEN teaches = 1 AND status IN ('planned', 'changed', 'extra') THEN length ELSE 0 END AS held,
    CASE WHEN is_planned = 1 AND status = 'cancelled' THEN length ELSE 0 END AS cancelled,
    CASE WHEN teaches = 0 AND status IN ('changed', 'hit') THEN length ELSE 0 END AS covered,
    CASE WHEN is_planned = 1 AND status = 'holiday' THEN length ELSE 0 END AS holidays,
    CASE WHEN teaches = 1 AND status = 'hit' THEN length ELSE 0 END AS hit,
    CASE WHEN is_planned = 0 AND status <> 'cancelled' THEN length ELSE 0 END AS extra,
    run_id, class_number
FROM (
    SELECT
        s.term, p.assignment || '/' || p.class_number || '/w' || t.week AS meeting, t.date, n.teacher, p.assignment,
        a.length, CASE WHEN t.held THEN 'planned' ELSE 'holiday' END AS status, 1 AS is_planned, 1 AS teaches,
        t.run_id, p.class_number
    FROM semesters s
    JOIN teaching_days t ON t.semester_id = s.id
    JOIN runs r ON r.id = t.run_id
    JOIN placements p
        ON p.run_id = r.id AND p.candidate = r.winner
        AND p.day_number = t.day_number AND (p.week_mask >> (t.week - 1)) & 1 = 1
    LEFT JOIN assignments a ON a.dataset_id = r.snapshot_id AND a.name = p.assignment
    LEFT JOIN winner_teachers n ON n.run_id = r.id AND n.assignment = p.assignment
    WHERE CASE WHEN (s.id, t.date, p.class_number, p.assignment) IN (
        SELECT semester_id, replaces_date, class_number, assignment FROM meeting_exceptions
        WHERE replaces_date IS NOT NULL
    ) THEN 0 ELSE 1 END = 1
    UNION ALL
    SELECT
        s.term, e.meeting, e.date, n.name, e.assignment, e.length, e.status,
        MAX(CASE WHEN n.role = 'teacher' OR (n.role IS NULL AND e.class_number IS NULL) THEN 0 ELSE 1 END),
        MAX(CASE WHEN n.role = 'planned_teacher' THEN 0 ELSE 1 END),
        e.run_id, e.class_number
    FROM semesters s
    JOIN meeting_exceptions e ON e.semester_id = s.id
    LEFT JOIN exception_names n
        ON n.semester_id = s.id AND n.date = e.date AND n.exception = e.position
        AND n.role IN ('teacher', 'planned_teacher')
    GROUP BY s.term, e.meeting, e.date, n.name, e.assignment, e.length, e.status, e.run_id, e.class_number
) parts;

-- Periods over the whole term, by teacher and assignment. v_meeting_hours has them by date.
CREATE VIEW v_hours AS
SELECT
    term, teacher, assignment,
    CAST(SUM(planned) AS integer) AS planned,
    CAST(SUM(held) AS integer) AS held,
    CAST(SUM(cancelled) AS integer) AS cancelled,
    CAST(SUM(covered) AS integer) AS covered,
    CAST(SUM(holidays) AS integer) AS holidays,
    CAST(SUM(hit) AS integer) AS hit,
    CAST(SUM(extra) AS integer) AS extra
FROM v_meeting_hours
GROUP BY term, teacher, assignment;

-- One row for each enrolled student in each section of each run's winner.
CREATE VIEW v_sections AS
SELECT
    d.term, r.id AS run_id, x.student, x.assignment, a.course, a.kind, w.teachers, s.group_name,
    w.students, a.places
FROM runs r
JOIN datasets d ON d.id = r.snapshot_id
JOIN winner_students x ON x.run_id = r.id
LEFT JOIN winner_assignments w ON w.run_id = r.id AND w.assignment = x.assignment
LEFT JOIN assignments a ON a.dataset_id = r.snapshot_id AND a.name = x.assignment
LEFT JOIN students s ON s.dataset_id = r.snapshot_id AND s.name = x.student;

-- Each two classes of one student that overlap in a run's winner. One of them may be a class of their group.
CREATE VIEW v_student_clashes AS
SELECT
    d.term, r.id AS run_id, c.student, days.name AS day, c.period, c.length, c.weeks,
    a.course, c.assignment, c.class_number, b.course AS other_course, c.other_assignment, c.other_class_number,
    c.day_number, c.week_mask, CAST(c.length * c.week_count AS double precision) / d.week_count AS periods
FROM runs r
JOIN datasets d ON d.id = r.snapshot_id
JOIN winner_clashes c ON c.run_id = r.id
LEFT JOIN days ON days.dataset_id = r.snapshot_id AND days.number = c.day_number
LEFT JOIN assignments a ON a.dataset_id = r.snapshot_id AND a.name = c.assignment
LEFT JOIN assignments b ON b.dataset_id = r.snapshot_id AND b.name = c.other_assignment;
