"""A synthetic faculty as CSV tables. Every person is invented.

It has five programmes, three years and 30 groups, and three electives that 36 named students choose among.
"""

from pathlib import Path

FOLDER = Path(__file__).parent
