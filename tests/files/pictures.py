"""PNG files made from the specification alone, with no help from libpng."""
import struct
import zlib

import numpy as np

ADAM7 = [(0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1)]


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def packed_row(samples, depth):
    bits = (samples.reshape(-1, 1) >> np.arange(depth - 1, -1, -1)) & 1
    return b"\0" + np.packbits(bits.astype(np.uint8)).tobytes()


def png_bytes(pixels, colour, depth, interlaced=False, palette=b"", size=None):
    """`pixels` has rows, columns and channels. `size` makes the header lie."""
    rows, columns = size or pixels.shape[:2]
    parts = [pixels[i::down, j::across] for i, j, down, across in (ADAM7 if interlaced else [(0, 0, 1, 1)])]
    data = b"".join(packed_row(row, depth) for part in parts if part.size for row in part)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBBBB", columns, rows, depth, colour, 0, 0, interlaced))
            + chunk(b"gAMA", struct.pack(">I", 45455)) + (chunk(b"PLTE", palette) if colour == 3 else b"")
            + chunk(b"IDAT", zlib.compress(data)) + chunk(b"IEND", b""))
