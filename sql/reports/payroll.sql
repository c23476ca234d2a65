-- The periods that each teacher held between two dates, covers and bookings included
WITH parameters AS (
    SELECT
        CAST(NULL AS text) AS term,  -- a term; by default, the one that was last published
        CAST(NULL AS text) AS "from",  -- the first date, such as 2027-03-01; by default the term's first
        CAST(NULL AS text) AS "to",  -- the last date; by default the term's last
        CAST(NULL AS text) AS department,  -- only this department
        CAST(NULL AS text) AS teacher  -- only this teacher
),
chosen AS (
    SELECT
        s.id AS semester_id, s.term,
        DATE(COALESCE(p."from", '0001-01-01')) AS first_date, DATE(COALESCE(p."to", '9999-12-31')) AS last_date
    FROM semesters s, parameters p
    WHERE s.term = COALESCE(p.term, (SELECT term FROM publications ORDER BY id DESC LIMIT 1))
),
-- The sums are those of v_meeting_hours. Counting each class's days is far quicker than listing its meetings.
dates AS MATERIALIZED (
    SELECT t.*, r.winner, r.snapshot_id
    FROM chosen c
    JOIN teaching_days t ON t.semester_id = c.semester_id AND t.date BETWEEN c.first_date AND c.last_date
    JOIN runs r ON r.id = t.run_id
),
classes AS MATERIALIZED (
    SELECT p.run_id, r.snapshot_id, p.assignment, p.day_number, p.week_mask
    FROM (SELECT DISTINCT run_id, winner, snapshot_id FROM dates) r
    JOIN placements p ON p.run_id = r.run_id AND p.candidate = r.winner
),
day_counts AS MATERIALIZED (
    SELECT k.run_id, k.day_number, k.week_mask, t.held, CAST(COUNT(*) AS integer) AS times
    FROM (SELECT DISTINCT run_id, day_number, week_mask FROM classes) k
    JOIN dates t ON t.run_id = k.run_id AND t.day_number = k.day_number AND (k.week_mask >> (t.week - 1)) & 1 = 1
    GROUP BY k.run_id, k.day_number, k.week_mask, t.held
),
usual AS MATERIALIZED (
    SELECT k.run_id, k.snapshot_id, k.assignment, d.held, d.times
    FROM classes k
    JOIN day_counts d ON d.run_id = k.run_id AND d.day_number = k.day_number AND d.week_mask = k.week_mask
    UNION ALL
    -- less each meeting for which an exception stands
    SELECT t.run_id, t.snapshot_id, e.assignment, t.held, -1
    FROM dates t
    JOIN (SELECT DISTINCT semester_id, replaces_date, class_number, assignment FROM meeting_exceptions) e
        ON e.semester_id = t.semester_id AND e.replaces_date = t.date
    WHERE EXISTS (
        SELECT 1 FROM placements p
        WHERE p.run_id = t.run_id AND p.candidate = t.winner AND p.assignment = e.assignment
            AND p.class_number = e.class_number AND p.day_number = t.day_number
            AND (p.week_mask >> (t.week - 1)) & 1 = 1
    )
),
parts AS (
    SELECT
        n.teacher, CASE WHEN u.held THEN 'planned' ELSE 'holiday' END AS status,
        a.length * u.times AS periods, 1 AS is_planned, 1 AS teaches
    FROM usual u
    LEFT JOIN assignments a ON a.dataset_id = u.snapshot_id AND a.name = u.assignment
    LEFT JOIN winner_teachers n ON n.run_id = u.run_id AND n.assignment = u.assignment
    UNION ALL
    SELECT
        n.name, e.status, e.length,
        MAX(CASE WHEN n.role = 'planned_teacher' THEN 1 ELSE 0 END), MAX(CASE WHEN n.role = 'teacher' THEN 1 ELSE 0 END)
    FROM chosen c
    JOIN meeting_exceptions e ON e.semester_id = c.semester_id AND e.date BETWEEN c.first_date AND c.last_date
    JOIN exception_names n ON n.semester_id = e.semester_id AND n.date = e.date AND n.exception = e.position
    WHERE n.role IN ('teacher', 'planned_teacher')
    GROUP BY e.date, e.position, n.name, e.status, e.length
),
hours AS (
    SELECT
        teacher,
        SUM(periods * is_planned) AS planned,
        SUM(CASE WHEN is_planned = 0 AND status <> 'cancelled' THEN periods ELSE 0 END) AS extra,
        SUM(CASE WHEN teaches = 1 AND status IN ('planned', 'changed', 'extra') THEN periods ELSE 0 END) AS held,
        SUM(CASE WHEN teaches = 0 AND status IN ('changed', 'hit') THEN periods ELSE 0 END) AS covered,
        SUM(CASE WHEN is_planned = 1 AND status = 'cancelled' THEN periods ELSE 0 END) AS cancelled,
        SUM(CASE WHEN is_planned = 1 AND status = 'holiday' THEN periods ELSE 0 END) AS holidays,
        SUM(CASE WHEN teaches = 1 AND status = 'hit' THEN periods ELSE 0 END) AS undecided
    FROM parts
    WHERE teacher IS NOT NULL
    GROUP BY teacher
),
staff AS (
    -- each teacher's department is that of the last publication which has them
    SELECT t.name, t.department, ROW_NUMBER() OVER (PARTITION BY t.name ORDER BY b.id DESC) AS age
    FROM publications b
    JOIN runs r ON r.id = b.run_id
    JOIN teachers t ON t.dataset_id = r.snapshot_id
    WHERE b.term = (SELECT term FROM chosen)
)
SELECT
    c.term, s.department, h.teacher, h.planned, h.extra, h.held, h.covered, h.cancelled, h.holidays, h.undecided
FROM hours h
LEFT JOIN staff s ON s.name = h.teacher AND s.age = 1
CROSS JOIN chosen c
CROSS JOIN parameters p
WHERE h.planned + h.extra > 0
    AND h.teacher = COALESCE(p.teacher, h.teacher)
    AND (p.department IS NULL OR s.department = p.department)
ORDER BY s.department, h.teacher;
