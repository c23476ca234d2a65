-- One row for each room of each exam, in the winner of each run of a session. An exam with no room has one row.
CREATE VIEW v_exams AS
SELECT
    d.term, r.id AS run_id, w.assignment AS exam, w.date, w.start_time, w.end_time, e.minutes,
    w.room, w.students, a.subject, s.groups, s.teachers AS examiners, w.invigilators
FROM runs r
JOIN datasets d ON d.id = r.snapshot_id
JOIN winner_exams w ON w.run_id = r.id
LEFT JOIN exams e ON e.dataset_id = r.snapshot_id AND e.assignment = w.assignment
LEFT JOIN assignments a ON a.dataset_id = r.snapshot_id AND a.name = w.assignment
LEFT JOIN snapshot_assignments s ON s.dataset_id = r.snapshot_id AND s.assignment = w.assignment;
