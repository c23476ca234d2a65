"""A first draft of an exam session's tables, from the term that it ends."""

from pipeline.formats.session_draft.drafting import SessionDraft, draft_session
from pipeline.formats.session_draft.sittings import Wishes

__all__ = ["SessionDraft", "Wishes", "draft_session"]
