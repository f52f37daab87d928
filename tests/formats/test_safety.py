"""What a model must never make us do."""

import os
import socket
from pathlib import Path

import pytest

from tests.formats.gltf.building import single, textured
from tests.formats.threemf import building as threemf
from viewer.files.errors import MeshError
from viewer.files.warning_log import MAX_LENGTH, MAX_WARNINGS
from viewer.formats.load import load_mesh

TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n"


def messages_on_naming(folder, name):
    """Load models that name `name` in each place where a file can be named."""
    (folder / "library.obj").write_text(f"mtllib {name}\n{TRIANGLE}", "utf-8")
    (folder / "texture.obj").write_text(f"mtllib texture.mtl\n{TRIANGLE}")
    (folder / "texture.mtl").write_text(f"newmtl a\nmap_Kd {name}\n", "utf-8")
    picture = threemf.TEXTURE.replace("/3D/wood.png", name.replace("\x1b", ""))
    box = threemf.mesh_object('id="1" pid="6" pindex="0"')
    meshes = [
        load_mesh(folder / "library.obj"),
        load_mesh(folder / "texture.obj"),
        textured(name).load(folder),
        threemf.load(folder, threemf.model(picture + threemf.UV_GROUP + box)),
    ]
    with pytest.raises(MeshError) as refusal:
        load_mesh(single().save(folder / "buffer.gltf", name))
    return [*(mesh.warnings[0] for mesh in meshes), str(refusal.value)]


@pytest.fixture
def address():
    """The URL of a loopback server of our own, which fails the test if it is called."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/remote"
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_address_is_never_opened(tmp_path, address):
    assert all("not found" in message for message in messages_on_naming(tmp_path, address))


@pytest.mark.parametrize(
    "name", ["\\\\127.0.0.1\\share\\a", "//127.0.0.1/share/a", "\\\\.\\pipe\\a"]
)
def test_windows_network_path_is_never_looked_up(tmp_path, monkeypatch, name):
    outside = []

    def guarded(real):
        def test(path):
            if path.is_relative_to(tmp_path) or path.is_relative_to(tmp_path.resolve()):
                return real(path)
            outside.append(path)
            return False

        return test

    with monkeypatch.context() as patch:
        patch.setattr(Path, "is_file", guarded(Path.is_file))
        patch.setattr(Path, "exists", guarded(Path.exists))
        messages_on_naming(tmp_path, name)
    assert not outside


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
@pytest.mark.parametrize("kind", ["pipe", "device"])
def test_pipe_or_device_is_never_opened(tmp_path, monkeypatch, kind):
    path = tmp_path / "special.bin"
    if kind == "pipe":
        os.mkfifo(path)
    else:
        path.symlink_to(os.devnull)
    opened, real_open = [], os.open
    monkeypatch.setattr(
        os, "open", lambda name, *rest: opened.append(name) or real_open(name, *rest)
    )
    with pytest.raises(MeshError, match="device, pipe or socket"):
        load_mesh(path)
    assert all(path.name in message for message in messages_on_naming(tmp_path, path.name))
    assert opened and not any(path.name in str(name) for name in opened)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("entity", ['"1.5"', 'SYSTEM "{address}"', 'SYSTEM "{file}"'])
def test_xml_entity_is_never_expanded(tmp_path, address, entity, encoding):
    (tmp_path / "number").write_text("1.5")
    entity = entity.format(address=address, file=(tmp_path / "number").as_uri())
    text = threemf.model().replace("<model", f"<!DOCTYPE model [<!ENTITY e {entity}>]><model")
    with pytest.raises(MeshError, match="entities are never expanded"):
        threemf.load(tmp_path, text.replace('x="1.5"', 'x="&e;"').encode(encoding))


def test_xml_entity_in_the_relationships_is_never_expanded(tmp_path):
    bomb = (
        '<!DOCTYPE r [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;">]><Relationships>&b;</Relationships>'
    )
    with pytest.raises(MeshError, match="entities are never expanded"):
        threemf.load(tmp_path, threemf.model(), {"_rels/.rels": bomb})


def test_names_print_without_control_characters(tmp_path):
    for message in messages_on_naming(tmp_path, "evil\x1b[2J\x9b1m\u202egnp"):
        assert "evil" in message and message.isprintable()


def test_warnings_never_flood(tmp_path):
    gltf = textured("x" * 3000)
    for number in range(1, 100):
        gltf.add("textures", source=gltf.add("images", uri=f"{number}.png"))
        gltf.add("materials", pbrMetallicRoughness={"baseColorTexture": {"index": number}})
        gltf["meshes"][0]["primitives"].append(gltf.primitive | {"material": number})
    mesh = gltf.load(tmp_path)
    assert len(mesh.warnings) == MAX_WARNINGS + 1
    assert max(map(len, mesh.warnings)) < MAX_LENGTH + 10
