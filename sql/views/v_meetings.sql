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
