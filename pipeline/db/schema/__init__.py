"""The one definition of the tables. Only migrations create them; a test holds the two together."""

from pipeline.db.schema import derived, drafts, exams, history, log, source, source_edits
from pipeline.db.schema.columns import metadata

__all__ = ["derived", "drafts", "exams", "history", "log", "metadata", "source", "source_edits"]
