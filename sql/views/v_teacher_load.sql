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
