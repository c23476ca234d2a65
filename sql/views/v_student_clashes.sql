-- Each two classes of one student that overlap in a run's winner. One of them may be a class of their group.
CREATE VIEW v_student_clashes AS
SELECT
    d.term, r.id AS run_id, c.student, days.name AS day, c.period, c.length, c.weeks,
    a.course, c.assignment, c.class_number, b.course AS other_course, c.other_assignment, c.other_class_number,
    c.day_number, c.week_mask, CAST(c.length * c.week_count AS double precision) / d.week_count AS periods
FROM runs r
JOIN datasets d ON d.id = r.snapshot_id
JOIN winner_clashes c ON c.run_id = r.id
LEFT JOIN days ON days.dataset_id = r.snapshot_id AND days.number = c.day_number
LEFT JOIN assignments a ON a.dataset_id = r.snapshot_id AND a.name = c.assignment
LEFT JOIN assignments b ON b.dataset_id = r.snapshot_id AND b.name = c.other_assignment;
