"""One known motion, and logs of it. SciPy makes every expected value."""

import numpy as np
from scipy.spatial.transform import Rotation

from viewer.tracks.load import read_track
from viewer.tracks.options import LogOptions

TIMES = np.arange(100) / 50


def motion(times):
    t = np.asarray(times)[..., None]
    return Rotation.from_rotvec([1.1, 0.7, 1.4] * np.sin([1.3, 2.1, 0.8] * t + [0.5, 1, -0.6]))


POSES = motion(TIMES)
XYZW = POSES.as_quat()
WXYZ = POSES.as_quat(scalar_first=True)
RPY = POSES.as_euler("xyz")


def table(header, *columns, form="%.7f", delimiter=","):
    """Columns of text and of whole numbers are written as they are."""
    lists = [np.reshape(column, (len(column), -1)).tolist() for column in columns]
    rows = (
        delimiter.join(form % c if isinstance(c, float) else str(c) for part in row for c in part)
        for row in zip(*lists, strict=True)
    )
    return "\n".join([header, *rows] if header else rows) + "\n"


def ticks(per_second, start=0):
    return start + np.arange(len(TIMES)) * (per_second // 50)


def read(text, kind=None, **options):
    return read_track(text.encode() if isinstance(text, str) else text, LogOptions(kind, **options))


def error(quaternions, expected):
    return (Rotation.from_quat(quaternions, scalar_first=True) * expected.inv()).magnitude().max()


def is_the_motion(track, rows=slice(None)):
    np.testing.assert_allclose(track.times, TIMES[rows], atol=1e-9)
    assert error(track.quaternions, POSES[rows]) < 1e-5
    return True
