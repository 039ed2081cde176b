import sys

from kandinsky_cli import main

sys.exit(main())
