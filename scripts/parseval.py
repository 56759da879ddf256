"""Run `partparse eval` as a script: python scripts/parseval.py GOLD TEST"""

import sys

from partparse.cli import main

if __name__ == "__main__":
    sys.argv.insert(1, "eval")
    main()
