"""Usage: seeds.py FOLDER. Writes a few small files of each format into FOLDER/FORMAT, for the fuzzers to start from."""
import gzip
import pathlib
import sys

import numpy as np
import scipy.io
import scipy.sparse

sys.path.insert(0, str(pathlib.Path(__file__).parent.parent / "files"))
from pictures import png_bytes  # noqa: E402


def place(kind, name):
    folder = pathlib.Path(sys.argv[1], kind)
    folder.mkdir(parents=True, exist_ok=True)
    return folder / name


dense = np.array([[1.5, -2, 0], [-2, 0, 1e-300], [0, 1e-300, 7]])
sparse = scipy.sparse.csc_matrix(dense)

for k, text in enumerate(['a,b\n1.5,2e3\n-3,NaN\n', 'sep=;\nTitle\n"a\nx";"b""y"\r\n1.234,5;2\r\n3;4,5;\r\n',
                          '# note\nN 3\na b\n1D+3\t2 # c\n\n3 4\n', ',a,b\n0,1,#N/A\n1,"1,234.5",\u22122\n', '1,5\n2,25\n']):
    for encoding in ("utf-8-sig", "utf-16", "utf-32-be"):
        place("csv", f"{k}-{encoding}").write_bytes(text.encode(encoding))

for k, text in enumerate(["1.5D+03", "-2.4703282292062328e-324", "9007199254740993.0000000001", "NaN(0x7f)", "inf"]):
    place("number", str(k)).write_text(text)

for k, array in enumerate([dense, dense.T.astype(">f2"), dense.astype(bool), np.arange(3, dtype="<i2"), np.longdouble(3)]):
    np.save(place("npy", str(k)), array)

for k, (matrix, options) in enumerate([(dense, {}), (np.triu(dense) - np.tril(dense), {}), (sparse, {}),
                                       (sparse, {"field": "pattern", "symmetry": "general"})]):
    scipy.io.mmwrite(str(place("mtx", f"{k}.mtx")), matrix, **options)
place("mtx", "packed").write_bytes(gzip.compress(place("mtx", "2.mtx").read_bytes()))

plain = {"A": dense, "S": sparse, "text": "abc"}
scipy.io.savemat(place("mat", "4.mat"), plain, format="4")
for packed in (False, True):
    scipy.io.savemat(place("mat", f"5-{packed}.mat"), {"t": plain, "c": np.array(["a", 1], dtype=object)},
                     do_compression=packed)

for colour, channels in ((0, 1), (2, 3), (3, 1), (6, 4)):
    pixels = np.arange(20 * channels).reshape(4, 5, channels) % 4
    place("png", str(colour)).write_bytes(png_bytes(pixels, colour, 8, interlaced=colour == 2, palette=bytes(range(12))))
