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
