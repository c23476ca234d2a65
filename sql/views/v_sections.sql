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
