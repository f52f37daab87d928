"""Other people's readers: lib3mf, the Khronos validator and PrusaSlicer."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import lib3mf
import numpy as np
import pytest

from tests.shapes import ROOT

_MILLIMETRES = [0.001, 1, 10, 25.4, 304.8, 1000]  # by lib3mf's ModelUnit
_VALIDATE = """
const fs = require('fs'), path = require('path'), validator = require('gltf-validator');
const read = name => new Uint8Array(fs.readFileSync(name));
Promise.all(process.argv.slice(1).map(name => validator.validateBytes(read(name), {
    externalResourceFunction: async uri => read(path.resolve(name, '..', decodeURIComponent(uri))),
}))).then(reports => console.log(JSON.stringify(reports.map(report => report.issues.messages))));
"""


class Lib3mf:
    """A file that lib3mf has read in its strict mode, with no warning."""

    def __init__(self, path):
        self.model = lib3mf.get_wrapper().CreateModel()
        reader = self.model.QueryReader("3mf")
        reader.SetStrictModeActive(True)
        reader.ReadFromFile(str(path))
        assert [reader.GetWarning(index) for index in range(reader.GetWarningCount())] == []

    @property
    def meshes(self):
        found = self.model.GetMeshObjects()
        return [found.GetCurrentMeshObject() for _ in iter(found.MoveNext, False)]

    @property
    def solid(self):
        return all(mesh.IsManifoldAndOriented() for mesh in self.meshes)

    @property
    def millimetres(self):
        """The placed vertices, for a build of meshes without components."""
        items, points = self.model.GetBuildItems(), []
        while items.MoveNext():
            item = items.GetCurrent()
            mesh = self.model.GetMeshObjectByID(item.GetObjectResourceID())
            rows = np.array([list(row) for row in item.GetObjectTransform().Fields])
            points.append([list(v.Coordinates) for v in mesh.GetVertices()] @ rows[:3] + rows[3])
        return np.concatenate(points) * _MILLIMETRES[self.model.GetUnit()]


def _run(*words):
    return subprocess.run(words, cwd=ROOT, capture_output=True, text=True, timeout=120)


def khronos_complaints(paths):
    """Each file's errors and warnings."""
    if not shutil.which("node") or _run("node", "-e", "require('gltf-validator')").returncode:
        pytest.skip("needs `npm install gltf-validator`")
    result = _run("node", "-e", _VALIDATE, *paths)
    assert result.returncode == 0, result.stderr
    return {
        Path(path).name: [message for message in messages if message["severity"] < 2]
        for path, messages in zip(paths, json.loads(result.stdout), strict=True)
    }


def prusa_slicer(*words):
    if not shutil.which("prusa-slicer"):
        pytest.skip("needs prusa-slicer")
    result = _run("prusa-slicer", *words)
    assert result.returncode == 0, result.stderr
    return result.stdout


def prusa_info(paths):
    """The fields of each file's last object, by the file's name."""
    _, *sections = re.split(r"(?m)^\[(.*)\]$", prusa_slicer("--info", *paths))
    return {
        name: dict(re.findall(r"(\w+) = +(\S+)", text))
        for name, text in zip(sections[::2], sections[1::2], strict=True)
    }
