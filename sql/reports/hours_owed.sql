-- The periods that each assignment is still owed: cancelled, lost to holidays, or undecided
WITH parameters AS (
    SELECT
        CAST(NULL AS text) AS term,  -- a term; by default, the one that was last published
        CAST(NULL AS text) AS "from",  -- the first date, such as 2027-03-01; by default the term's first
        CAST(NULL AS text) AS "to",  -- the last date; by default the term's last
        CAST(NULL AS text) AS teacher  -- only this teacher's assignments
),
chosen AS (
    SELECT s.id AS semester_id, s.term
    FROM semesters s, parameters p
    WHERE s.term = COALESCE(p.term, (SELECT term FROM publications ORDER BY id DESC LIMIT 1))
),
missed AS (
    SELECT t.run_id, t.date, p.assignment, p.length, 'holiday' AS status
    FROM teaching_days t
    JOIN v_timetable p
        ON p.run_id = t.run_id AND p.day_number = t.day_number AND (p.week_mask >> (t.week - 1)) & 1 = 1
    WHERE t.semester_id = (SELECT semester_id FROM chosen) AND NOT t.held AND NOT EXISTS (
        SELECT 1 FROM meeting_exceptions e
        WHERE e.semester_id = t.semester_id AND e.replaces_date = t.date
            AND e.class_number = p.class_number AND e.assignment = p.assignment
    )
    UNION ALL
    SELECT run_id, date, assignment, length, status
    FROM meeting_exceptions
    WHERE semester_id = (SELECT semester_id FROM chosen)
        AND status IN ('cancelled', 'holiday', 'hit') AND class_number IS NOT NULL
),
owed AS (
    SELECT
        m.assignment, MAX(m.run_id) AS run_id, COUNT(*) AS meetings, SUM(m.length) AS owed,
        SUM(CASE WHEN m.status = 'cancelled' THEN m.length ELSE 0 END) AS cancelled,
        SUM(CASE WHEN m.status = 'holiday' THEN m.length ELSE 0 END) AS holidays,
        SUM(CASE WHEN m.status = 'hit' THEN m.length ELSE 0 END) AS undecided
    FROM missed m, parameters p
    WHERE (p."from" IS NULL OR m.date >= DATE(p."from")) AND (p."to" IS NULL OR m.date <= DATE(p."to"))
    GROUP BY m.assignment
)
SELECT
    c.term, o.assignment, a.subject, a.kind, COALESCE(w.teachers, s.teachers) AS teachers, s.groups,
    o.meetings, o.owed, o.cancelled, o.holidays, o.undecided
FROM owed o
JOIN runs r ON r.id = o.run_id
LEFT JOIN assignments a ON a.dataset_id = r.snapshot_id AND a.name = o.assignment
LEFT JOIN snapshot_assignments s ON s.dataset_id = r.snapshot_id AND s.assignment = o.assignment
LEFT JOIN winner_assignments w ON w.run_id = r.id AND w.assignment = o.assignment
CROSS JOIN chosen c
CROSS JOIN parameters p
WHERE p.teacher IS NULL OR EXISTS (
    SELECT 1 FROM winner_teachers t
    WHERE t.run_id = r.id AND t.assignment = o.assignment AND t.teacher = p.teacher
)
ORDER BY o.owed DESC, o.assignment;
