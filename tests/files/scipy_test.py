"""NumPy and SciPy read what Opial writes, and the reverse."""
import gzip
import io
import unittest

import numpy as np
import scipy.io
import scipy.sparse

from exchange import Case

random = np.random.default_rng(1)
INTEGERS = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]


def sample(kind, shape=(3, 4)):
    """Random entries over the whole range of a type."""
    kind = np.dtype(kind)
    if kind.kind == "b":
        return random.random(shape) < 0.5
    if kind.itemsize > 8:
        return random.normal(size=shape).astype(kind) / 3
    return np.frombuffer(random.bytes(kind.itemsize * int(np.prod(shape))), kind).reshape(shape)


def npy_bytes(array, version=None):
    buffer = io.BytesIO()
    np.lib.format.write_array(buffer, np.asanyarray(array), version)
    return buffer.getvalue()


def npy_with_header(text):
    return b"\x93NUMPY\1\0" + len(text).to_bytes(2, "little") + text.encode() + bytes(8)


class Reading(Case):
    def test_npy_of_each_type_and_order(self):
        arrays = [np.asarray(sample(order + kind), order=layout) for kind in INTEGERS + ["f2", "f4", "f8", "g", "?"]
                  for order in "<>" for layout in "CF"]
        arrays += [sample("f8", shape) for shape in [(), (5,), (1, 5), (5, 1)]]
        arrays.append(np.arange(65536, dtype="u2").view("f2"))
        cases = {self.file("npy", npy_bytes(array)): array for array in arrays}
        cases.update({self.file("npy", npy_bytes(arrays[0], (version, 0))): arrays[0] for version in (2, 3)})
        cases[self.file("npy.gz", gzip.compress(npy_bytes(arrays[1])))] = arrays[1]
        cases[self.file("npy", npy_with_header("{'shape':(1L,),\"fortran_order\":False,'descr':'<f8'}"))] = 0
        self.assert_loads(cases)

    def test_fortran_order_beyond_one_buffer(self):
        for shape in [(270001, 2), (701, 499)]:
            array = np.asfortranarray(sample("i2", shape))
            self.run_lua(f'op.save("c.npy", op.load("{self.file("npy", npy_bytes(array))}"))')
            np.testing.assert_array_equal(np.load(self.folder / "c.npy"), array)

    def test_npy_refusals(self):
        whole = npy_bytes(np.eye(2))
        header = "{'descr': '<f8', 'fortran_order': False, 'shape': (%s)}"
        cases = {npy_bytes(np.array([1j])): "complex", npy_bytes(np.array([{}])): "object array",
                 npy_bytes(np.array(["a"])): "strings", npy_bytes(np.zeros(1, "M8[s]")): "dates",
                 npy_bytes(np.zeros(1, "f8,i4")): "structured", npy_bytes(np.zeros((2, 2, 2))): "3 dimensions",
                 npy_bytes(np.zeros((0, 3))): "empty", whole + whole: "more data", b"just text": "does not start",
                 npy_with_header(header % "100000, 100000"): "claims more", npy_with_header(header % "-1,"): "damaged",
                 npy_with_header(header % "4294967296, 4294967296"): "claims more", npy_with_header("{}"): "damaged",
                 b"\x93NUMPY\2\0\xff\xff\xff\xff": "header claims"}
        cases.update({whole[:size]: "truncated" for size in range(1, len(whole))})
        self.assert_refuses({self.file("npy", data): cause for data, cause in cases.items()})

    def test_mat_of_each_type(self):
        sparse = scipy.sparse.random(5, 7, 0.4, random_state=1)
        cases = {}
        for options, kinds in [({"format": "4"}, ["f8", "f4", "i4", "i2", "u2", "u1"]),
                               ({}, INTEGERS + ["f4", "f8", "?"]), ({"do_compression": True}, INTEGERS + ["f4", "f8", "?"])]:
            variables = {f"v{k}": sample(kind) for k, kind in enumerate(kinds)}
            variables.update(S=sparse, B=sparse > 0.5, row=sparse.tocsr()[1], Z=scipy.sparse.csc_matrix((2, 3)))
            path = self.file("mat")
            scipy.io.savemat(path, variables, **options)
            dense = {name: value.toarray() if scipy.sparse.issparse(value) else value for name, value in variables.items()}
            cases.update({f"{path}\t{name}": value for name, value in dense.items()})
            self.assertEqual(self.load(path).keys(), dense.keys())
        self.assert_loads(cases)

    def test_mat_text_cells_and_structs(self):
        for packed in (False, True):
            path = self.file("mat")
            scipy.io.savemat(path, {
                "text": "größe", "lines": np.array(["añ", "cd"]), "none": np.zeros((0, 0)), "yes": True,
                "cell": np.array([["a", "b"], ["c", "d"]], dtype=object), "s": {"t": {"u": "v"}},
                "records": np.array([("x",), ("y",)], dtype=[("name", object)])}, do_compression=packed)
            self.assertEqual(self.load(path), {
                "text": "größe", "lines": ["añ", "cd"], "none": [], "yes": True, "cell": [["a", "b"], ["c", "d"]],
                "s": {"t": {"u": "v"}}, "records": [{"name": "x"}, {"name": "y"}]})

    def test_mat_with_some_variables_that_cannot_load(self):
        for packed in (False, True):
            path = self.file("mat")
            thing = scipy.io.matlab.MatlabObject(np.array([(1,)], dtype=[("f", object)]), "thing")
            scipy.io.savemat(path, {"z": 1j, "cube": np.ones((2, 2, 2)), "o": thing, "s": {"z": 1j, "o": thing, "x": 4},
                                    "Z": scipy.sparse.eye(2) * 1j, "x": [1, 2]}, do_compression=packed)
            self.assert_loads({path + "\tx": [1, 2], path + "\ts.x": 4})
            self.assert_refuses({path: "'z'.*complex.*z, cube, o, s, Z, x", path + "\tcube": "3 dimensions",
                                 path + "\to": "an object", path + "\ts": "field 'z'.*complex",
                                 path + "\ts.o": "an object", path + "\tZ": "complex"})

    def test_matrix_market_and_text(self):
        square = random.normal(size=(4, 4))
        cases = {}
        for dense in [random.normal(size=(3, 5)), square + square.T, square - square.T, sample("i2")]:
            for matrix in (dense, scipy.sparse.coo_matrix(dense)):
                scipy.io.mmwrite(path := self.file("mtx"), matrix, precision=17)
                cases[path] = dense
            for delimiter in " ,;\t":
                np.savetxt(path := self.file("txt"), dense, delimiter=delimiter, header="a header")
                cases[path] = dense
        self.assert_loads(cases)


class Writing(Case):
    def test_each_format_bit_for_bit(self):
        matrix = sample("f8", (40, 30)).copy()
        matrix[np.isnan(matrix)] = 1
        matrix[0, :7] = [np.nan, np.inf, -np.inf, -0.0, 5e-324, 2.2250738585072011e-308, 1.7976931348623157e308]
        readers = {"npy": np.load, "mat": lambda path: scipy.io.loadmat(path)["A"], "mtx": scipy.io.mmread,
                   "mtx.gz": scipy.io.mmread, "txt": np.loadtxt, "csv": lambda path: np.loadtxt(path, delimiter=",")}
        source = self.file("npy", npy_bytes(matrix))
        for extension, read in readers.items():
            self.run_lua(f'op.save("{(path := self.file(extension))}", op.load("{source}"))')
            np.testing.assert_array_equal(read(path).view("u8"), matrix.view("u8"), extension)

    def test_shapes(self):
        self.run_lua('op.save("0.npy", 2) op.save("1.npy", {1, 2}) op.save("2.npy", op.ones(op.grid(1, 2)))'
                     'local S = op.sparse(2, 3, {2, 1}, {1, 3}, {5, 6}) op.save("S.mtx", S) op.save("S.mat", {S = S})')
        self.assertEqual([np.load(self.folder / f"{k}.npy").shape for k in range(3)], [(), (2,), (1, 2)])
        for sparse in scipy.io.mmread(str(self.folder / "S.mtx")), scipy.io.loadmat(self.folder / "S.mat")["S"]:
            self.assertEqual(sparse.toarray().tolist(), [[0, 0, 6], [5, 0, 0]])

    def test_a_table(self):
        self.run_lua('op.save("t.mat", {x = {1, 2}, status = "größe 🙂", ok = true, calls = {["A*"] = 3, C = 4},'
                     'notes = {"a", "bc"}, none = {}})')
        table = scipy.io.loadmat(self.folder / "t.mat", simplify_cells=True)
        self.assertEqual([table["x"].tolist(), table["status"], table["ok"], table["calls"], list(table["notes"])],
                         [[1, 2], "größe 🙂", 1, {"A_x2A_": 3, "C": 4}, ["a", "bc"]])
        self.assertEqual(table["none"].size, 0)
        self.assertIn(("x", (2, 1), "double"), scipy.io.whosmat(self.folder / "t.mat"))


if __name__ == "__main__":
    unittest.main()
