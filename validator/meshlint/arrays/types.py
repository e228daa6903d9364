"""What the arrays of meshlint hold."""

from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]
NOTHING: Array = np.zeros(0, np.int32)
