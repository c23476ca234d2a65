"""Source rows that were changed at the desk, and those that an import replaced."""

from sqlalchemy import ForeignKeyConstraint, Index, Table

from pipeline.db.schema.columns import big, flag, metadata, moment, serial, text

table_edits = Table(
    "table_edits",
    metadata,
    serial(),
    text("term", "The term's name"),
    text("table_name", "The input table, such as rooms"),
    flag("added", "Whether the row was added; else it was removed. A changed row is one of each"),
    text("cells", "The row's filled cells, as in room: 214, capacity: 30"),
    text("made_by", "Who did it"),
    moment("made_at", "When"),
    Index(None, "term"),
    comment="Rows changed at the desk, so that an import can say which it would replace",
    sqlite_autoincrement=True,
)
kept_tables = Table(
    "kept_tables",
    metadata,
    serial("The number by which they are restored"),
    text("term", "The term's name"),
    big("snapshot_id", "The source rows as they stood"),
    text("replaced_by", "Who imported"),
    moment("replaced_at", "When"),
    ForeignKeyConstraint(["snapshot_id"], ["datasets.id"]),
    Index(None, "term"),
    comment="Source rows that an import replaced; prune leaves their snapshots",
    sqlite_autoincrement=True,
)
