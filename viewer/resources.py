"""Where the shaders and sample models are: inside the package once installed, else beside it."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE if (_PACKAGE / "shaders").is_dir() else _PACKAGE.parent

SHADERS = _ROOT / "shaders"
MODELS = _ROOT / "models"


def model_path(name: str | None) -> Path:
    """A file or, where none has that name, the sample `aircraft`, `cube` or `knot`."""
    if name is None:
        return MODELS / "aircraft.glb"
    samples = (path for path in MODELS.glob("*.glb") if path.stem == name)
    return Path(name) if os.path.lexists(name) else next(samples, Path(name))
