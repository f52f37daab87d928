"""Read the build of a 3MF file as one mesh."""

from collections.abc import Iterator

from viewer.files.limits import check_triangles, check_vertices
from viewer.formats.common.assembly import Piece, assemble
from viewer.formats.common.hierarchy import Hierarchy, Links
from viewer.formats.common.source import Source
from viewer.formats.threemf.archive import Archive
from viewer.formats.threemf.elements import Element
from viewer.formats.threemf.inventory import has_modifiers
from viewer.formats.threemf.model import Model, Object, Package, transform
from viewer.formats.threemf.objects import object_pieces, table
from viewer.formats.threemf.properties import Properties
from viewer.mesh.mesh import Mesh

# What optional extensions add to an object, by the name of the element or attribute.
_UNDRAWN = {
    "beamlattice": "beam lattices",
    "slicestackid": "slices",
    "booleanshape": "boolean shapes",
    "displacementmesh": "displacement meshes",
    "levelset": "level sets",
}


def read(source: Source) -> Mesh:
    archive = Archive(source)
    package = Package(archive)
    pieces, unit = list(_pieces(source, archive, package)), package.main.unit
    del package
    return assemble(pieces, lambda share: source.progress(0.9 + 0.1 * share)).in_unit(unit)


def _pieces(source: Source, archive: Archive, package: Package) -> Iterator[Piece]:
    build = Object(package.main, -1)

    def links_of(parent: Object) -> Links[Object]:
        if parent == build:
            references = package.main.root.all("build", "item")
        else:
            references = parent.element.all("components", "component")
        return [(package.target(r, parent.model), transform(r)) for r in references]

    hierarchy = Hierarchy(build, links_of)
    meshes = {owner: owner.element.all("mesh") for owner in hierarchy.counts if owner != build}
    for name, check in (("triangles", check_triangles), ("vertices", check_vertices)):
        check(sum(hierarchy.counts[o] * len(table(m, name)) for o in meshes for m in meshes[o]))
    _warn(list(meshes), package.main, archive, source)

    properties = Properties(archive, source)
    for owner, matrices in hierarchy.placements():
        for mesh in meshes.get(owner, ()):
            source.progress(0.9)
            for piece in object_pieces(owner, mesh, properties, source.warn):
                yield piece._replace(matrices=matrices)


def _warn(placed: list[Object], main: Model, archive: Archive, source: Source) -> None:
    if not placed:
        source.warn("its build places no objects")
    source.warn_undrawn(name for owner in placed for name in _undrawn(owner.element))
    for owner in placed:
        if _is_empty(owner.element):
            source.warn(f"{owner} has no triangles")
    models = {main, *(owner.model for owner in placed)}
    if len({model.root.attributes.get("unit") for model in models} - {None}) > 1:
        source.warn("its parts declare different units; their numbers are taken as they are")
    if has_modifiers(archive):
        source.warn("the slicer's modifiers and negative volumes are drawn as solids")


def _is_empty(element: Element) -> bool:
    triangles = sum(len(table(mesh, "triangles")) for mesh in element.all("mesh"))
    return not (triangles or element.all("components", "component") or _undrawn(element))


def _undrawn(element: Element) -> list[str]:
    inside = [child for parent in (element, *element.all("mesh")) for child in parent.children]
    names = [name.rpartition(" ")[2] for name in (*element.attributes, *(e.name for e in inside))]
    return [_UNDRAWN[name] for name in names if name in _UNDRAWN]
