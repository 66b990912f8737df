"""The exceptions that rkw raises on purpose."""

__all__ = ["BuildError", "InputError"]


class InputError(ValueError):
    """The data or settings cannot be analysed. The message names the cause.

    The command line prints the message and exits with status 2.
    """


class BuildError(RuntimeError):
    """A chapter, the site or the PDF failed to build. The command line exits with status 1."""
