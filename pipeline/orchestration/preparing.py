"""The matrices of a term or of an exam session. From here on, both pass the same stages."""

from pipeline.matrices.extract import Matrices, extract
from pipeline.matrices.session import SessionMatrices, extract_session
from pipeline.model.term import Term


def matrices_of(term: Term) -> Matrices | SessionMatrices:
    return extract_session(term) if term.is_session else extract(term)
