"""A block is one output of a chapter: MyST text, and the files that it points to.

Chapters emit blocks as cell outputs. Sphinx renders them, and the build collects their tables.
"""

MIME_TYPE = "application/vnd.rkw.block+json"


class ChapterEnd(Exception):
    """The data cannot support the rest of a chapter. The page ends here, without error."""

    def _render_traceback_(self) -> list[str]:
        return []


def placeholder(file: str) -> str:
    """What stands for a file in a block's text. Escaped text can never contain it."""
    return f"[[file:{file}]]"
