"""What an OBJ file's materials hold that a mesh has no place for."""

from viewer.files.encoding import Text, readable
from viewer.formats.common.source import Source
from viewer.formats.common.text.file_names import without_comment
from viewer.formats.common.text.tokens import token_blocks
from viewer.formats.obj.mtl import MAP_KEYWORD, Library
from viewer.formats.obj.statements import Statements

_DRAWN = (b"map_kd", b"map_d")
_MAPS = {
    **dict.fromkeys([b"bump", b"map_bump"], "bump"),
    **dict.fromkeys([b"norm", b"map_kn", b"map_norm"], "normal"),
    **dict.fromkeys([b"disp", b"map_disp"], "displacement"),
    **dict.fromkeys([b"refl", b"map_refl"], "reflection"),
    b"map_ka": "ambient",
    b"map_ks": "specular",
    b"map_ke": "emissive",
    b"map_ns": "shininess",
    b"map_pr": "roughness",
    b"map_pm": "metallic",
    b"map_ps": "sheen",
}


def extras(source: Source) -> list[str]:
    libraries, used, has_uvs = [], [], False
    for tokens in token_blocks(Text.decode(source.data)):
        statements = Statements(tokens)
        libraries += statements.take("mtllib").names()
        used += statements.take("usemtl").names()
        has_uvs = has_uvs or len(statements.take("vt")) > 0

    library = Library(source, libraries)
    files: dict[str, dict[str, None]] = {}
    for definition in filter(None, map(library.find, dict.fromkeys(used))):
        for keyword in filter(MAP_KEYWORD.fullmatch, definition.statements):
            if (found := definition.map(keyword)) and not (has_uvs and keyword in _DRAWN):
                kind = _MAPS.get(keyword, readable(keyword))
                files.setdefault(kind, {})[readable(without_comment(found.name))] = None
    return [_phrase(kind, list(names)) for kind, names in files.items()]


def _phrase(kind: str, names: list[str]) -> str:
    return f"the {kind} map {names[0]}" if len(names) == 1 else f"{len(names)} {kind} maps"
