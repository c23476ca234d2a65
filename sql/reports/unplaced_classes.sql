-- The classes that a run's winner leaves out, most important first
WITH parameters AS (
    SELECT
        CAST(NULL AS text) AS term,  -- a term; by default, that of the latest published run, else of the latest winner
        CAST(NULL AS integer) AS run  -- a run; by default the published one, else the latest winner
),
chosen AS (
    SELECT r.term, r.run_id, r.snapshot_id, r.winner
    FROM v_runs r, parameters p
    WHERE r.term = COALESCE(p.term, r.term) AND (r.run_id = p.run OR (p.run IS NULL AND r.winner IS NOT NULL))
    ORDER BY r.published DESC, r.run_id DESC
    LIMIT 1
)
SELECT
    c.term, c.run_id, u.assignment, u.class_number, a.subject, a.kind,
    COALESCE(w.teachers, s.teachers) AS teachers, s.groups, a.length, a.priority
FROM chosen c
JOIN unplaced_classes u ON u.run_id = c.run_id AND u.candidate = c.winner
JOIN assignments a ON a.dataset_id = c.snapshot_id AND a.name = u.assignment
JOIN snapshot_assignments s ON s.dataset_id = c.snapshot_id AND s.assignment = u.assignment
LEFT JOIN winner_assignments w ON w.run_id = c.run_id AND w.assignment = u.assignment
ORDER BY a.priority DESC, u.position;
