"""What a LAS file holds that a mesh has no place for."""

from viewer.formats.common.source import Source


def extras(source: Source) -> list[str]:
    every_point = ["the points' intensity, class and other survey data"]
    return every_point + ["the coordinate system"] * (b"LASF_Projection" in source.data)
