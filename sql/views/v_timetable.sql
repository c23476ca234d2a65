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
