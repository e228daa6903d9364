"""The peer for the text formats: converts a file's numbers and checks nothing.

It is told where the numbers are, and reads whole numbers as such, which is several times faster than as reals.
"""

import json
import sys
from pathlib import Path

import numpy as np

data = Path(sys.argv[1]).read_bytes()
for start, end, dtype in json.loads(sys.argv[2]):
    part = data[start:end]
    np.fromstring(part.translate(bytes.maketrans(b"{,}", b"   ")) if part[:1] == b"{" else part, dtype, sep=" ")
