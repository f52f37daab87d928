"""What a 3MF file holds that a mesh has no place for."""

import re
from contextlib import suppress

from viewer.files.errors import MeshError
from viewer.formats.common.source import Source
from viewer.formats.threemf.archive import Archive
from viewer.formats.threemf.stream import XmlStream

# How PrusaSlicer, and Bambu Studio and OrcaSlicer, mark a volume that is not printed.
_MODIFIERS = {
    "Metadata/Slic3r_PE_model.config": rb'key="volume_type" value="(?!ModelPart")\w+"',
    "Metadata/model_settings.config": rb'subtype="(?!normal_part")\w+"',
}


def extras(source: Source) -> list[str]:
    archive = Archive(source)
    names = []
    if any(name.endswith(".config") or name.startswith("Cura/") for name in archive.zip.namelist()):
        names.append("slicer settings")
    return names


def has_modifiers(archive: Archive) -> bool:
    """Whether a slicer's settings say that some of the meshes are not solids."""
    for name, pattern in _MODIFIERS.items():
        if part := archive.find(name):
            with suppress(MeshError):  # the model is whole without its settings
                if any(re.search(pattern, block) for block in XmlStream(archive.blocks(part))):
                    return True
    return False
