"""``python -m lifetail``."""

import sys

from lifetail.cli import main

if __name__ == "__main__":
    sys.exit(main())
