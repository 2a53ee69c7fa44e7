"""MAT-files that SciPy cannot write, made byte by byte: big-endian ones, ones with objects, and bad ones."""
import struct
import unittest
import zlib

import numpy as np

from exchange import Case

INT8, UINT8, UINT16, INT32, UINT32, DOUBLE, MATRIX, COMPRESSED = 1, 2, 4, 5, 6, 9, 14, 15
CLASSES = {"cell": 1, "struct": 2, "char": 4, "sparse": 5, "double": 6, "function": 16, "opaque": 17}


class Version5:
    def __init__(self, order="<"):
        self.order = order

    def element(self, kind, data):
        return struct.pack(self.order + "II", kind, len(data)) + data + bytes(-len(data) % 8)

    def numbers(self, kind, values):
        code = {UINT8: "B", UINT16: "H", INT32: "i", UINT32: "I", DOUBLE: "d"}[kind]
        return self.element(kind, struct.pack(f"{self.order}{len(values)}{code}", *values))

    def array(self, name, kind, shape, *parts):
        head = self.numbers(UINT32, [CLASSES[kind], 0]) + (self.numbers(INT32, shape) if shape else b"")
        return self.element(MATRIX, head + self.element(INT8, name.encode()) + b"".join(parts))

    def dense(self, name, shape, values, kind=DOUBLE):
        return self.array(name, "double", shape, self.numbers(kind, values))

    def sparse(self, shape, rows, starts, values):
        return self.array("S", "sparse", shape, self.numbers(INT32, rows), self.numbers(INT32, starts),
                          self.numbers(DOUBLE, values))

    def packed(self, variable, change=lambda data: data):
        data = change(zlib.compress(variable))
        return struct.pack(self.order + "II", COMPRESSED, len(data)) + data

    def file(self, *variables):
        return b"MATLAB 5.0 MAT-file".ljust(124) + struct.pack(self.order + "HH", 0x100, 0x4D49) + b"".join(variables)


def version_4(order, shape, values, form=0):
    head = struct.pack(order + "5i", 1000 * (order == ">") + form, *shape, 0, 2)
    return head + b"A\0" + struct.pack(f"{order}{len(values)}d", *values)


class Bytes(Case):
    def test_either_byte_order(self):
        cases = {}
        for order in "<>":
            v5 = Version5(order)
            for variable in [v5.dense("A", [2, 2], [0, 3, 2, 0]), v5.dense("A", [2, 2], [0, 3, 2, 0], UINT16),
                             v5.sparse([2, 2], [1, 0], [0, 1, 2], [3, 2])]:
                cases.update({data: [[0, 2], [3, 0]] for data in (v5.file(variable), v5.file(v5.packed(variable)))})
            cases[version_4(order, (2, 2), [0, 3, 2, 0])] = [[0, 2], [3, 0]]
            cases[version_4(order, (3, 3), [2, 1, 2, 1, 2, 2, 3, 2, 0], form=2)] = [[0, 2], [3, 0]]
            text = v5.array("s", "char", [1, 3], v5.numbers(UINT16, [0x3BB, 0xD83D, 0xDE42]))
            self.assertEqual(self.load(self.file("mat", v5.file(text))), "λ🙂")
            self.assertEqual(self.load(self.file("mat", version_4(order, (1, 2), [104, 105], form=1))), "hi")
        self.assert_loads({self.file("mat", data): expected for data, expected in cases.items()})

    def test_objects_hide_no_other_variable(self):
        v5 = Version5()
        inner = v5.dense("", [1, 1], [7])
        variables = [v5.array("s", "opaque", None, v5.element(INT8, b"MCOS"), v5.element(INT8, b"string"), inner),
                     v5.array("f", "function", [1, 1], inner), v5.dense("x", [1, 2], [1, 2]), inner]
        for form in (variables, map(v5.packed, variables)):
            path = self.file("mat", v5.file(*form))
            self.assert_loads({path + "\tx": [1, 2]})
            self.assert_refuses({path: "'s'.*an object.*s, f, x$", path + "\tf": "function handle"})
        self.assert_loads({self.file("mat", v5.file(*variables[2:])): [1, 2]})

    def test_a_cut_anywhere(self):
        v5 = Version5()
        variable = v5.array("c", "cell", [1, 1], v5.dense("", [2, 2], [1, 2, 3, 4]))
        cuts = [whole[:size] for whole in (v5.file(variable), v5.file(v5.packed(variable)), version_4("<", (1, 2), [1, 2]))
                for size in range(1, len(whole)) if size != 128]
        cuts += [v5.file(v5.packed(variable, lambda data: data[:size])) for size in range(len(zlib.compress(variable)))]
        cuts += [v5.file(v5.packed(variable[:size])) for size in range(len(variable))]
        self.assert_refuses({self.file("mat", data): "truncated|claims more" for data in cuts})

    def test_false_headers(self):
        v5 = Version5()
        sound = nested = v5.dense("x", [1, 1], [1])
        for _ in range(2000):
            nested = v5.array("c", "cell", [1, 1], nested)
        variables = {v5.dense("A", [3, 3], [1, 2]): "claims 9 entries", v5.dense("A", [50000, 50000], [1]): "claims",
                     v5.dense("A", [-1, 1], [1]): "claims", v5.array("c", "cell", [50000, 50000]): "claims",
                     v5.array("s", "char", [9, 9], v5.numbers(UINT8, [65])): "shorter", nested: "nest",
                     v5.sparse([2, 2], [2], [0, 1, 1], [1]): "out of range", v5.sparse([2, 2], [0], [0, 1], [1]): "damaged",
                     v5.sparse([2, 2], [0, 1], [0, 2, 1], [1, 1]): "out of range",
                     v5.sparse([2, 2], [0, 1], [0, 1, 2], [1]): "damaged", v5.sparse([2, 2], [0], [0, 1, 9], [1]): "damaged",
                     v5.sparse([2000000000, 1], [0], [0, 1], [1]): "too large"}
        cases = {v5.file(form): cause for variable, cause in variables.items() for form in (variable, v5.packed(variable))}
        cases.update({v5.file(): "no variables", v5.file(sound, sound): "two variables",
                      v5.file(v5.packed(sound, lambda data: data[:-1] + bytes([data[-1] ^ 1]))): "corrupt",
                      version_4("<", (50000, 50000), [1]): "claims more",
                      version_4("<", (1, 3), [2, 2e9, 0], form=2): "too large",
                      version_4("<", (2, 3), [3, 2, 1, 2, 5, 0], form=2): "out of range",
                      version_4("<", (1, 4), [2, 2, 0, 0], form=2): "complex"})
        self.assert_refuses({self.file("mat", data): cause for data, cause in cases.items()})

    def test_layouts_that_matio_would_misread(self):
        v5 = Version5()
        value, names = v5.dense("", [1, 1], [1]), v5.element(INT8, b"a\0")
        length = struct.pack("<HHI", INT32, 4, 2)
        self.assertEqual(self.load(self.file("mat", v5.file(v5.array("s", "struct", [1, 1], length, names, value)))),
                         {"a": ["1"]})
        sound = v5.dense("x", [1, 1], [1])
        variables = [v5.array("s", "struct", [1, 1], length, names, sound),
                     v5.array("s", "struct", [1, 1], v5.numbers(INT32, [2]), names, value),
                     v5.array("s", "char", [1, 2], v5.numbers(INT32, [104, 105])),
                     sound.replace(v5.numbers(INT32, [1, 1]), v5.numbers(UINT32, [1, 1])),
                     sound.replace(v5.element(INT8, b"x"), v5.element(UINT8, b"x"))]
        self.assert_refuses({self.file("mat", v5.file(variable)): "not laid out" for variable in variables})

    def test_a_changed_bit_in_packed_data_never_changes_a_number(self):
        v5 = Version5()
        whole = v5.file(v5.packed(v5.dense("x", [1, 4], [0.1, 0.2, 0.3, 0.4])))
        paths = [self.file("mat", whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:]) for at in range(128, len(whole))]
        outcomes = self.attempts(paths)
        self.assertGreater(sum("error" in outcome for outcome in outcomes), len(paths) - 3)
        for outcome in outcomes:
            if "value" in outcome:
                self.assert_same(outcome["value"], np.array([0.1, 0.2, 0.3, 0.4]))


if __name__ == "__main__":
    unittest.main()
