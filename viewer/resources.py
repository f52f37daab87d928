"""Where the shaders and sample models are: inside the package once installed, else beside it."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE if (_PACKAGE / "shaders").is_dir() else _PACKAGE.parent

SHADERS = _ROOT / "shaders"
MODELS = _ROOT / "models"
DEFAULT_MODEL = MODELS / "aircraft.glb"


def sample_named(name: str) -> Path | None:
    """The sample model called `aircraft`, `cube` or `knot`."""
    return next((path for path in MODELS.glob("*.glb") if path.stem == name), None)
