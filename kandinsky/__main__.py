"""``python -m kandinsky``: the one place where the library calls the command."""

import sys

from kandinsky_cli import main

sys.exit(main())
