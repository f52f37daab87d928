import numpy as np
import pytest
from PIL import Image

from tests.formats.known_box import PIXELS, png
from tests.formats.ordeals import mutations
from viewer.files import limits
from viewer.files.errors import MeshError
from viewer.pictures.textures import decode_picture


@pytest.mark.parametrize("kind", ["PNG", "BMP", "GIF", "TGA", "TIFF", "PPM"])
def test_lossless_formats(kind):
    np.testing.assert_array_equal(decode_picture(png(PIXELS[..., :3], kind)), PIXELS)


def test_sixteen_bit_grey_is_scaled():
    pixels = decode_picture(png(np.uint16([[0, 257 * 100, 65535]])))
    assert pixels[0].tolist() == [[0, 0, 0, 255], [100, 100, 100, 255], [255] * 4]


def test_postscript_is_not_run():
    with pytest.raises(MeshError, match="not a picture"):
        decode_picture(png(PIXELS[..., :3], "EPS"))


def test_pillows_own_limit_is_lifted_only_meanwhile(monkeypatch):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 1)
    assert decode_picture(png()).shape == (2, 2, 4)
    assert Image.MAX_IMAGE_PIXELS == 1


def test_limit_on_all_textures_together():
    with pytest.raises(MeshError, match="in all"):
        decode_picture(png(), limits.MAX_TEXELS - 3)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "WEBP"])
def test_damaged_picture_decodes_or_is_refused(monkeypatch, kind):
    monkeypatch.setattr(limits, "MAX_TEXTURE_SIDE", 100)  # a forged size would only be slow
    data = png(PIXELS[..., :3], kind)
    for damaged in [*(data[:length] for length in range(len(data))), *mutations(data, 100)]:
        try:
            assert decode_picture(damaged).shape[2] == 4
        except MeshError as error:
            assert str(error)
