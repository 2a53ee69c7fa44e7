"""Prints what the figures were measured on."""
import ctypes
import ctypes.util
import os
import platform
import re
import subprocess

import numba
import numpy
import scipy


def processor():
    with open("/proc/cpuinfo") as file:
        facts = dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)$", file.read(), re.MULTILINE))
    if len(facts) < 3:
        return platform.machine()
    return "{model name} (family {cpu family}, model {model})".format_map(facts)


def openblas():
    library = ctypes.CDLL(ctypes.util.find_library("openblas"))
    library.openblas_get_config.restype = library.openblas_get_corename.restype = ctypes.c_char_p
    version = " ".join(library.openblas_get_config().decode().split()[:2])
    return f"{version} with its {library.openblas_get_corename().decode()} kernels"


compiler = subprocess.run(["cc", "--version"], capture_output=True, text=True, check=True).stdout.splitlines()[0]
threads = os.environ.get("OMP_NUM_THREADS", len(os.sched_getaffinity(0)))
print(f"Measured with {threads} threads on {processor()}, at a load average of {os.getloadavg()[0]:.1f}:")
print(f"{compiler}, {openblas()},")
print(f"NumPy {numpy.__version__}, SciPy {scipy.__version__} and Numba {numba.__version__}.\n", flush=True)
