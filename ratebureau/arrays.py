"""Arrow columns that the readers of records share."""

import numpy as np
import pyarrow as pa


def repeated(text: str, count: int) -> pa.Array:
    """One text for every row."""
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), [text], safe=False)
