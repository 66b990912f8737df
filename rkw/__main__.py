"""`python -m rkw` is the `rkw` command."""

import sys

from rkw.cli import main

if __name__ == "__main__":
    sys.exit(main())
