"""What `draco.decode` runs in its child process."""

from typing import Any

import DracoPy
import numpy as np
from numpy.typing import NDArray

from viewer.formats.gltf.primitives import Decoded

_UINT16 = 4  # which DracoPy widens to 32 bits


def decode(buffer: bytes) -> Decoded:
    decoded = DracoPy.decode(buffer)
    faces = np.asarray(decoded.faces, np.uint32) if hasattr(decoded, "faces") else None
    return faces, {each["unique_id"]: _values(each) for each in decoded.attributes}


def _values(attribute: dict[str, Any]) -> NDArray[Any]:
    values = np.reshape(attribute["data"], (-1, attribute["num_components"]))
    return values.astype(np.uint16) if attribute["data_type"] == _UINT16 else values
