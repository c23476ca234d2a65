-- The pairs of courses that clash for the most students
WITH parameters AS (
    SELECT
        CAST(NULL AS text) AS term,  -- a term; by default, that of the latest published run, else of the latest winner
        CAST(NULL AS integer) AS run,  -- a run; by default the published one, else the latest winner
        CAST(20 AS integer) AS top  -- how many pairs
),
chosen AS (
    SELECT r.term, r.run_id, r.snapshot_id, r.winner
    FROM v_runs r, parameters p
    WHERE r.term = COALESCE(p.term, r.term) AND (r.run_id = p.run OR (p.run IS NULL AND r.winner IS NOT NULL))
    ORDER BY r.published DESC, r.run_id DESC
    LIMIT 1
),
clashes AS (
    -- a group's class that belongs to no course stands for itself
    SELECT
        term, run_id, student, periods,
        COALESCE(NULLIF(course, ''), assignment) AS one, COALESCE(NULLIF(other_course, ''), other_assignment) AS other
    FROM v_student_clashes
    WHERE run_id = (SELECT run_id FROM chosen)
),
pairs AS (
    SELECT
        term, run_id, student, periods,
        CASE WHEN one < other THEN one ELSE other END AS course,
        CASE WHEN one < other THEN other ELSE one END AS other_course
    FROM clashes
)
SELECT
    term, run_id, course, other_course, COUNT(DISTINCT student) AS students,
    ROUND(CAST(SUM(periods) AS numeric), 2) AS periods
FROM pairs
GROUP BY term, run_id, course, other_course
ORDER BY students DESC, periods DESC, course, other_course
LIMIT (SELECT top FROM parameters);
