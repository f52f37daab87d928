"""Save a PLY file again in its own form."""

from dataclasses import replace

from viewer.files.output import Output
from viewer.formats.common.columns import rewrite_columns
from viewer.formats.common.motion import Matrix
from viewer.formats.common.source import Source
from viewer.formats.common.text.file_names import carried_texture
from viewer.formats.ply.body import NORMALS, POSITION, SPLAT_COLOR, read_body, scalars
from viewer.formats.ply.header import parse_header


def rewrite(source: Source, matrix: Matrix, output: Output) -> None:
    header = parse_header(source.data)
    text = header.text.replaced(
        (span, carried_texture(source, output, header.text.data[span])) for span in header.textures
    )
    shift = len(text.data) - len(header.text.data)
    header = replace(header, text=text, body_start=header.body_start + shift)
    elements = read_body(source, header)
    normals = [scalars(columns, *NORMALS) for columns in elements.values()]
    positions = scalars(elements["vertex"], POSITION)
    rewrite_columns(output, matrix, positions, [found for found in normals if found])
    if "camera" in elements:
        output.warn("the 'camera' element is saved as it was, not turned with the model")
    if scalars(elements["vertex"], SPLAT_COLOR):
        output.warn("the Gaussian splats are moved, but each keeps its own orientation")
