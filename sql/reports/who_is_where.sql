-- The classes under way at a time, with their teachers, groups and rooms
WITH parameters AS (
    SELECT
        CAST(NULL AS text) AS term,  -- a term; by default, that of the latest published run, else of the latest winner
        CAST(NULL AS integer) AS run,  -- a run; by default the published one, else the latest winner
        CAST(NULL AS text) AS day,  -- a day's name; by default every day
        CAST(NULL AS integer) AS period,  -- a period's number; by default every period
        CAST(NULL AS integer) AS week,  -- a week of the term, from 1; by default every week
        CAST(NULL AS text) AS name  -- only this teacher, group or room
),
chosen AS (
    SELECT r.term, r.run_id, r.snapshot_id, r.winner
    FROM v_runs r, parameters p
    WHERE r.term = COALESCE(p.term, r.term) AND (r.run_id = p.run OR (p.run IS NULL AND r.winner IS NOT NULL))
    ORDER BY r.published DESC, r.run_id DESC
    LIMIT 1
),
theirs AS (
    SELECT assignment FROM winner_teachers
    WHERE run_id = (SELECT run_id FROM chosen) AND teacher = (SELECT name FROM parameters)
    UNION
    -- an exam in a room that it shares, or that this teacher invigilates
    SELECT assignment FROM winner_exams, parameters p
    WHERE run_id = (SELECT run_id FROM chosen)
        AND (room = p.name OR REPLACE(';' || invigilators || ';', ';' || p.name || ';', '') <> ';' || invigilators || ';')
    UNION
    SELECT assignment FROM assignment_groups
    WHERE dataset_id = (SELECT snapshot_id FROM chosen) AND group_name IN (
        -- every group that shares students with the one named
        SELECT group_name FROM snapshot_group_units
        WHERE dataset_id = (SELECT snapshot_id FROM chosen) AND unit IN (
            SELECT unit FROM snapshot_group_units
            WHERE dataset_id = (SELECT snapshot_id FROM chosen) AND group_name = (SELECT name FROM parameters)
        )
    )
)
SELECT
    t.term, t.run_id, t.day, t.period, t.length, t.weeks, t.room, t.teachers, t.groups, t.subject, t.kind, t.assignment
FROM v_timetable t, parameters p
WHERE t.run_id = (SELECT run_id FROM chosen)
    AND t.day = COALESCE(p.day, t.day)
    AND (p.period IS NULL OR p.period BETWEEN t.period AND t.period + t.length - 1)
    AND (p.week IS NULL OR ((t.week_mask >> (p.week - 1)) & 1) = 1)
    AND (
        p.name IS NULL OR t.room = p.name OR t.assignment IN (SELECT assignment FROM theirs)
        OR SUBSTR(t.room, 1, LENGTH(p.name) + 2) = p.name || ' ['
        OR (t.assignment, t.day_number, t.period, t.week_mask) IN (
            -- a real room that is taken as part of a combined one
            SELECT assignment, day_number, period, week_mask FROM winner_room_periods
            WHERE run_id = (SELECT run_id FROM chosen) AND room = (SELECT name FROM parameters) AND assignment IS NOT NULL
        )
    )
ORDER BY t.day_number, t.period, t.room NULLS LAST, t.assignment, t.class_number;
