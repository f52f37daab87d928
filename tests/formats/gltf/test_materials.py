import numpy as np
import pytest

from tests.formats.gltf.building import UVS, data_uri, single, textured
from tests.formats.known_box import CORNERS, PIXELS, assert_is_box, png, texels_at

# Linear light, and the same in sRGB.
HALF, HALF_SRGB = 0.5, 0.735357


def material_of(gltf, folder):
    (part,) = gltf.load(folder).parts
    return part.material


@pytest.mark.parametrize(("mode", "alpha"), [("OPAQUE", 1), ("MASK", 0.25), ("BLEND", 0.25)])
def test_base_colour_is_linear_and_alpha_follows_the_mode(tmp_path, mode, alpha):
    model = {"baseColorFactor": [HALF, 0, 1, 0.25]}
    gltf = single().material(pbrMetallicRoughness=model, alphaMode=mode, alphaCutoff=0.1)
    material = material_of(gltf, tmp_path)
    assert material.color == pytest.approx((HALF_SRGB, 0, 1, alpha), abs=1e-6)
    assert (material.alpha_mode, material.alpha_cutoff) == (mode.lower(), 0.1)


@pytest.mark.parametrize(
    "material",
    [
        {"extensions": {"KHR_materials_pbrSpecularGlossiness": {"diffuseFactor": [0, 1, 0, 1]}}},
        {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}, "emissiveFactor": [0, 1, 0]},
    ],
)
def test_other_ways_to_give_the_colour(tmp_path, material):
    assert material_of(single().material(**material), tmp_path).color == (0, 1, 0, 1)


def test_each_material_keeps_its_triangles(tmp_path):
    gltf = single().material(name="near")
    far = gltf.mesh(CORNERS + 10, material=gltf.add("materials", name="far"))
    gltf.root(mesh=far)
    gltf.root(mesh=0, translation=[-5, 0, 0])
    mesh = gltf.load(tmp_path)
    xs = {p.material.name: mesh.positions[mesh.triangles[p.start : p.stop], 0] for p in mesh.parts}
    assert (len(xs["near"]), xs["near"].max()) == (24, 1.5)
    assert (len(xs["far"]), xs["far"].min()) == (12, 10)


@pytest.mark.parametrize(("kind", "full"), [(np.float32, 1), (np.uint8, 255), (np.uint16, 65535)])
@pytest.mark.parametrize(("mode", "alpha"), [("OPAQUE", 255), ("BLEND", 51)])
def test_vertex_colours_become_srgb(tmp_path, kind, full, mode, alpha):
    colors = np.array([[0.2 * full, 0, full, 0.2 * full]] * 8).astype(kind)
    gltf = single().attribute("COLOR_0", colors, normalized=full > 1).material(alphaMode=mode)
    assert gltf.load(tmp_path).colors.tolist() == [[124, 0, 255, alpha]] * 8


def test_points_take_their_materials_colour(tmp_path):
    gltf = single(CORNERS, None, mode=0)
    gltf.material(pbrMetallicRoughness={"baseColorFactor": [HALF, 0, 1, 1]})
    assert gltf.load(tmp_path).colors.tolist() == [[188, 0, 255, 255]] * 8


@pytest.mark.parametrize("uri", [None, data_uri(png()), "my%20wood.png", "maps\\MY WOOD.PNG"])
def test_texture_is_the_right_way_up(tmp_path, uri):
    (tmp_path / "my wood.png").write_bytes(png())
    mesh = textured(uri).load(tmp_path)
    assert texels_at(mesh)[:4].tolist() == PIXELS.reshape(4, 4).tolist()
    assert not mesh.warnings


def test_webp_texture(tmp_path):
    gltf = textured(data_uri(png(kind="WEBP", lossless=True)))
    gltf["textures"][0] = {"extensions": {"EXT_texture_webp": {"source": 0}}}
    assert material_of(gltf, tmp_path).texture.pixels.tolist() == PIXELS.tolist()


def test_sampler(tmp_path):
    gltf = textured()
    gltf["textures"][0]["sampler"] = gltf.add("samplers", wrapS=33071, wrapT=33648, magFilter=9728)
    texture = material_of(gltf, tmp_path).texture
    assert (texture.wrap, texture.smooth) == (("clamp", "mirror"), False)


def test_second_set_of_texture_coordinates(tmp_path):
    gltf = textured(texCoord=1).attribute("TEXCOORD_1", np.uint8(UVS * 204), normalized=True)
    np.testing.assert_allclose(gltf.load(tmp_path).uvs, 0.8 * UVS, atol=1e-6)


def test_texture_transform_scales_turns_then_offsets(tmp_path):
    transform = {"scale": [2, 3], "rotation": np.pi / 2, "offset": [10, 20]}
    mesh = textured(extensions={"KHR_texture_transform": transform}).load(tmp_path)
    u, v = UVS.T
    np.testing.assert_allclose(mesh.uvs, np.column_stack([10 + 3 * v, 20 - 2 * u]), atol=1e-5)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"images": [{"uri": "gone.png"}]}, "gone.png was not found"),
        ({"images": [{"uri": data_uri(png()[:50])}]}, "damaged"),
        ({"images": [{"uri": "data:;base64,!"}]}, "base64"),
        ({"images": [{"bufferView": 0}]}, "not a picture"),
        ({"images": []}, "images[0]"),
        ({"textures": []}, "textures[0]"),
        ({"textures": [{"extensions": {"KHR_texture_basisu": {"source": 0}}}]}, "not a KTX2"),
    ],
)
def test_bad_texture_is_a_warning(tmp_path, change, words):
    gltf = textured()
    gltf.update(change)
    mesh = gltf.load(tmp_path)
    assert_is_box(mesh)
    assert mesh.parts[0].material.texture is None
    (warning,) = mesh.warnings
    assert words in warning


def test_texture_without_coordinates_is_a_warning(tmp_path):
    mesh = textured(texCoord=1).load(tmp_path)
    assert mesh.parts[0].material.texture is None
    assert "TEXCOORD_1" in mesh.warnings[0]
