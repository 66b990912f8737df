"""Data folders, and the readers that take users' files as they are really saved."""

from rkw.inputs.folder import DataFolder, open_folder

__all__ = ["DataFolder", "open_folder"]
