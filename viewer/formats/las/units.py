"""The unit of a survey, from its coordinate system as WKT or as GeoTIFF keys."""

import math
import re
from collections.abc import Callable

_SURVEY_FOOT = 1200 / 3937
_LENGTHS = {9001: 1.0, 9002: 0.3048, 9003: _SURVEY_FOOT}  # by EPSG code
_MODEL, _PROJECTION, _LINEAR_UNIT, _VERTICAL_UNIT = 1024, 3072, 3076, 4099  # GeoTIFF keys
_GEOGRAPHIC = 2  # a model
_UTM = (range(32601, 32761), range(25828, 25839), range(26901, 26924))  # WGS 84, ETRS89, NAD83
_WKT_UNIT = re.compile(r'\b(?:LENGTH)?UNIT\s*\[\s*"[^"]*"\s*,\s*(\d*\.?\d+)')


def survey_unit(wkt: str, keys: dict[int, int], warn: Callable[[str], None]) -> str | None:
    """None where the file has a system whose unit it doesn't name, or which is none of ours."""
    level, *heights = re.split(r"\bVERT(?:_CS|CS|CRS)\b", wkt)
    is_geographic = re.search(r"\bGEOG(CS|CRS)\b", level) and not re.search(r"\bPROJC", level)
    if is_geographic or (not wkt and keys.get(_MODEL) == _GEOGRAPHIC):
        warn("x and y are degrees of longitude and latitude, so the shape is distorted")
        return None
    across = _last_unit(level) or _LENGTHS.get(keys.get(_LINEAR_UNIT, 0))
    if across is None:
        is_plain = _PROJECTION not in keys or any(keys[_PROJECTION] in zones for zones in _UTM)
        return "m" if is_plain and _LINEAR_UNIT not in keys else None
    height = _last_unit("".join(heights)) or _LENGTHS.get(keys.get(_VERTICAL_UNIT, 0), across)
    if not math.isclose(height, across, rel_tol=1e-5):
        warn(f"z is in units of {height:.4g} m, and x and y of {across:.4g} m; the numbers stay")
    return "m" if across == 1 else "ft" if math.isclose(across, 0.3048, rel_tol=1e-5) else None


def _last_unit(wkt: str) -> float | None:
    """Those before it belong to the ellipsoid and the projection."""
    lengths = _WKT_UNIT.findall(wkt)
    return float(lengths[-1]) if lengths else None
