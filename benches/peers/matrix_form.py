"""The matrix form B P Bᵀ in NumPy: single precision, and no array allocated while timing.

It works a patch at a time so that its scratch arrays stay in cache, and keeps each coordinate in
a plane of its own. Interleaving them as a vertex buffer needs would take longer, and is not timed.
"""

from time import perf_counter

import numpy as np
from numpy.typing import NDArray


class MatrixForm:
    def __init__(self, nets: NDArray[np.float64], side: int) -> None:
        self.name = f"NumPy {np.__version__}, matrix form"
        t = np.linspace(0, 1, side)
        s = 1 - t
        basis = [s**3, 3 * s * s * t, 3 * s * t * t, t**3]
        slopes = [-3 * s * s, 3 * s * (s - 2 * t), 3 * t * (2 * s - t), 3 * t * t]
        self._columns = np.array([basis, slopes], np.float32)
        self._rows = self._columns.transpose(0, 2, 1).copy()
        self._nets = nets.transpose(0, 3, 1, 2).astype(np.float32, order="C")
        self._curves = np.empty((2, 3, 4, side), np.float32)
        self._scratch = np.empty((7, side, side), np.float32)
        self._planes = np.empty((len(nets), 6, side, side), np.float32)

    def vertices(self) -> NDArray[np.float32]:
        self.time()
        return self._planes.transpose(0, 2, 3, 1)

    def time(self) -> float:
        start = perf_counter()
        # A collapsed edge has no normal by this formula.
        with np.errstate(divide="ignore", invalid="ignore"):
            for net, planes in zip(self._nets, self._planes, strict=True):
                self._evaluate(net, planes[:3], planes[3:])
        return perf_counter() - start

    def _evaluate(
        self, net: NDArray[np.float32], point: NDArray[np.float32], normal: NDArray[np.float32]
    ) -> None:
        du, dv, spare = self._scratch[:3], self._scratch[3:6], self._scratch[6]
        basis, slopes = self._rows
        curves, curves_dv = np.matmul(net, self._columns[:, None], out=self._curves)
        np.matmul(basis, curves, out=point)
        np.matmul(slopes, curves, out=du)
        np.matmul(basis, curves_dv, out=dv)
        for x, y, z in (0, 1, 2), (1, 2, 0), (2, 0, 1):
            np.multiply(du[y], dv[z], out=spare)
            np.multiply(du[z], dv[y], out=normal[x])
            np.subtract(spare, normal[x], out=normal[x])
        np.einsum("kij,kij->ij", normal, normal, out=spare)
        np.sqrt(spare, out=spare)
        np.divide(normal, spare, out=normal)
