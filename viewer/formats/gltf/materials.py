"""Materials, reduced to what is drawn: a base colour, its texture and an alpha mode."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from viewer.files.errors import MeshError
from viewer.formats.common.source import Source
from viewer.formats.gltf.buffers import Buffers, decode_data_uri, file_name, is_data
from viewer.formats.gltf.entry import Entry
from viewer.mesh.material import CLAY, WHITE, Material, Texture, Wrap
from viewer.pictures.srgb import linear_to_srgb

WRAPS: dict[int, Wrap] = {10497: "repeat", 33071: "clamp", 33648: "mirror"}
NEAREST, LINEAR = 9728, 9729
_ALPHA_MODES: dict[str, Literal["mask", "blend"]] = {"MASK": "mask", "BLEND": "blend"}


@dataclass(frozen=True)
class Look:
    """A material, and how a primitive's texture coordinates are to be taken for it."""

    material: Material
    uv_attribute: str = "TEXCOORD_0"
    uv_transform: NDArray[np.float32] | None = None  # 2×3


class Materials:
    def __init__(self, root: Entry, buffers: Buffers, source: Source) -> None:
        self._root = root
        self._buffers = buffers
        self._source = source
        self._looks: dict[int, Look] = {}
        self._images: dict[int, Texture | None] = {}
        self._textures: dict[tuple[object, ...], Texture] = {}
        self._materials: dict[tuple[object, ...], Material] = {}
        for plain in CLAY, WHITE:
            self._shared(plain)

    def look(self, index: int) -> Look:
        if index not in self._looks:
            self._looks[index] = self._read(self._root.item("materials", index))
        return self._looks[index]

    def untextured(self, look: Look) -> Look:
        return Look(self._shared(replace(look.material, texture=None)))

    def _shared(self, material: Material) -> Material:
        """One object for equal materials, so that their primitives are drawn together."""
        return self._materials.setdefault(tuple(vars(material).values()), material)

    def _read(self, entry: Entry) -> Look:
        (*rgb, alpha), texture_info = _base_color(entry)
        red, green, blue = linear_to_srgb(rgb).round(12).tolist()
        mode = _ALPHA_MODES.get(entry.text("alphaMode", "OPAQUE").upper())
        material = Material(
            name=str(entry.json.get("name") or ""),
            color=(red, green, blue, min(max(alpha, 0.0), 1.0) if mode else 1.0),
            texture=self._texture(texture_info),
            alpha_mode=mode or "opaque",
            alpha_cutoff=entry.number("alphaCutoff", 0.5),
            two_sided=bool(entry.json.get("doubleSided")),
        )
        uv_set = texture_info.integer("texCoord", 0)
        uv_transform = None
        if transform := texture_info.extension("KHR_texture_transform"):
            uv_set = transform.integer("texCoord", uv_set)
            uv_transform = _matrix(transform)
        return Look(self._shared(material), f"TEXCOORD_{uv_set}", uv_transform)

    def _texture(self, reference: Entry) -> Texture | None:
        try:
            return self._sampled(reference.integer("index")) if reference.json else None
        except MeshError as error:
            self._source.warn(f"the texture of {reference.place} can't be read: {error}")
            return None

    def _sampled(self, index: int) -> Texture | None:
        entry = self._root.item("textures", index)
        holder = entry.extension("EXT_texture_webp") or entry
        if "source" not in holder:
            self._source.warn(f"{entry.place} has no picture in a format that can be read")
            return None
        image = self._image(holder.integer("source"))
        if image is None:
            return None
        sampler = Entry({})
        if "sampler" in entry:
            sampler = self._root.item("samplers", entry.integer("sampler"))
        u, v = (WRAPS.get(sampler.integer(key, 0), "repeat") for key in ("wrapS", "wrapT"))
        smooth = sampler.integer("magFilter", LINEAR) != NEAREST
        return self._textures.setdefault(
            (image, u, v, smooth), replace(image, wrap=(u, v), smooth=smooth)
        )

    def _image(self, index: int) -> Texture | None:
        if index not in self._images:
            self._images[index] = None  # a broken picture is tried once
            self._images[index] = self._decode(self._root.item("images", index))
        return self._images[index]

    def _decode(self, image: Entry) -> Texture | None:
        if "bufferView" in image:
            data = bytes(self._buffers.view(image.integer("bufferView")))
        elif is_data(image.text("uri")):
            data = decode_data_uri(image)
        else:
            return self._source.texture(file_name(self._source, image.text("uri")))
        return self._source.embedded_texture(image.place, data)


def _base_color(material: Entry) -> tuple[list[float], Entry]:
    """The linear colour factor, and the texture reference that goes with it."""
    if glossy := material.extension("KHR_materials_pbrSpecularGlossiness"):
        model, name = glossy, "diffuse"
    else:
        model, name = material.child("pbrMetallicRoughness"), "baseColor"
    factor = list(model.numbers(f"{name}Factor", (1.0, 1.0, 1.0, 1.0)))
    glow = material.numbers("emissiveFactor", (0.0, 0.0, 0.0))
    if not any(factor[:3]) and any(glow):  # how scans are often made to look unlit
        return [*glow, factor[3]], material.child("emissiveTexture")
    return factor, model.child(f"{name}Texture")


def _matrix(transform: Entry) -> NDArray[np.float32]:
    """Scale, turn, then offset. The turn looks counter-clockwise with v pointing down."""
    u, v = transform.numbers("scale", (1.0, 1.0))
    angle = transform.number("rotation", 0.0)
    cos, sin = math.cos(angle), math.sin(angle)
    left, top = transform.numbers("offset", (0.0, 0.0))
    return np.array([[cos * u, sin * v, left], [-sin * u, cos * v, top]], np.float32)
