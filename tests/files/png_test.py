"""PNG files of each kind."""
import unittest
import zlib

import numpy as np

from exchange import Case
from pictures import png_bytes

random = np.random.default_rng(2)


def luma(pixels):
    return pixels[:, :, :3] @ [299, 587, 114] / 1000 if pixels.shape[2] >= 3 else pixels[:, :, 0]


class Images(Case):
    def test_each_colour_type_and_depth(self):
        kinds = [(0, 1, depth) for depth in (1, 2, 4, 8, 16)] + [(3, 1, 2), (3, 1, 8)]
        kinds += [(colour, channels, depth) for colour, channels in ((2, 3), (4, 2), (6, 4)) for depth in (8, 16)]
        cases = {}
        for colour, channels, depth in kinds:
            for shape, interlaced in [((9, 11), False), ((9, 11), True), ((2, 1), True), ((1, 3), True)]:
                pixels = random.integers(2 ** depth, size=shape + (channels,))
                palette = random.integers(256, size=(2 ** min(depth, 8), 3), dtype="u1")
                grey = luma(palette[pixels[:, :, 0]]) / 255 if colour == 3 else luma(pixels) / (2 ** depth - 1)
                cases[self.file("png", png_bytes(pixels, colour, depth, interlaced, palette.tobytes()))] = grey
        for grey, outcome in zip(cases.values(), self.attempts(list(cases))):
            np.testing.assert_allclose(np.array(outcome["value"], dtype=float), grey.ravel(), rtol=1e-15)

    def test_refusals(self):
        pixels = np.ones((2, 2, 1), dtype=int)
        whole = png_bytes(pixels, 0, 8)
        cases = {whole[:size]: "truncated" for size in range(1, len(whole))}
        cases.update({png_bytes(pixels, 0, 8, size=(40000, 40000)): "claims more", b"not an image": "Not a PNG",
                      png_bytes(pixels, 0, 8, size=(3, 2)): "Not enough image data",
                      whole[:-13] + bytes([whole[-13] ^ 1]) + whole[-12:]: "CRC"})
        self.assert_refuses({self.file("png", data): cause for data, cause in cases.items()})

    def test_writing(self):
        self.run_lua('op.save("a.png", {{0.2}})')
        data = (self.folder / "a.png").read_bytes()
        self.assertEqual(data[16:26], bytes([0, 0, 0, 1, 0, 0, 0, 1, 16, 0]))
        # Every filter leaves a first pixel as it is.
        self.assertEqual(zlib.decompressobj().decompress(data[data.index(b"IDAT") + 4:])[1:], b"\x33\x33")


if __name__ == "__main__":
    unittest.main()
