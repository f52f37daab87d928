"""What a 3MF file holds that a mesh has no place for."""

from viewer.formats.common.source import Source
from viewer.formats.threemf.archive import Archive
from viewer.formats.threemf.settings import Settings


def extras(source: Source) -> list[str]:
    archive = Archive(source)
    names = archive.zip.namelist()
    volumes = [v for group in Settings(archive, source.warn).volumes.values() for v in group]
    present = {
        "slicer settings": any(n.endswith(".config") or n.startswith("Cura/") for n in names),
        "negative volumes (nothing is cut)": any(volume.negative for volume in volumes),
        "modifiers and support volumes": any(not (v.printed or v.negative) for v in volumes),
        "G-code": any(name.endswith("gcode") for name in names),
    }
    return [name for name in present if present[name]]
