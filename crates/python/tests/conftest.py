"""What the tests share."""

import os
from pathlib import Path

ROOT = Path(__file__).parents[3]
EXAMPLES = ROOT / "examples"
MULTIPLIER = int(os.environ.get("PREMAS_TEST_MULTIPLIER", "1"))
