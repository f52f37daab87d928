"""What a STEP or IGES file holds that a mesh has no place for."""

from viewer.formats.common.source import Source


def extras(source: Source) -> list[str]:
    return ["the exact surfaces"]
