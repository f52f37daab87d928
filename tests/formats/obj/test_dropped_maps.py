from tests.formats.common.text.shapes import obj, png, put, saved

LIBRARY = """newmtl wall
map_Kd skin.png
map_Bump -bm 2 old dents.png
map_Ks shine.png # glossy
newmtl unused
map_Ke glow.png
"""


def test_another_format_names_the_maps_that_it_drops(tmp_path):
    put(tmp_path / "box.mtl", LIBRARY)
    put(tmp_path / "skin.png", png([(1, 2, 3)]))
    text = "mtllib box.mtl\nusemtl wall\nvt 0 0\n" + obj(faces=[]) + "f 1/1 2/1 3/1\n"
    source = put(tmp_path / "box.obj", text)
    warning = saved(source, tmp_path / "out.ply")[0]
    assert warning.endswith(": the bump map old dents.png, the specular map shine.png")
    assert saved(source, tmp_path / "out.obj") == ()
