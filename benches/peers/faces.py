"""Open CASCADE faces: from Bézier surfaces, one for each and not sewn, and out of a shape."""

import json
from collections.abc import Iterable, Iterator
from math import comb
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.collections import Array2_double, Array2_gp_Pnt
from OCP.Geom import Geom_BezierSurface
from OCP.gp import gp_Pnt
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Builder, TopoDS_Compound, TopoDS_Face, TopoDS_Shape

from program import NoResult

# A patch's control points as wx, wy, wz, w; or as x, y, z if it has no weights.
Net = NDArray[np.float64]


def read_nets(path: Path) -> list[Net]:
    """The surfaces of a model in casteljau's JSON."""
    shapes = json.loads(path.read_text(encoding="utf-8"))["shapes"]
    return [_net(shape) for shape in shapes if shape["kind"] != "curve"]


def _net(shape: Any) -> Net:
    weights = shape.get("weights") or [[1.0] * len(row) for row in shape["points"]]
    if min(map(min, weights)) <= 0:
        raise NoResult("Open CASCADE takes only positive weights")
    rows = [
        np.array([[w * x for x in (*point, 0.0)[:3]] + [w] for point, w in zip(*row, strict=True)])
        for row in zip(shape["points"], weights, strict=True)
    ]
    # A triangle is exactly the patch of its rows raised to one degree, with one side collapsed.
    return np.array([_elevated(row, len(rows[0]) - 1) for row in rows])


def _elevated(row: Net, degree: int) -> Net:
    low = len(row) - 1
    if low == degree:
        return row
    matrix = np.zeros((degree + 1, low + 1))
    for i, k in np.ndindex(low + 1, degree - low + 1):
        matrix[i + k, i] = comb(low, i) * comb(degree - low, k) / comb(degree, i + k)
    return matrix @ row


def compound(nets: Iterable[Net]) -> TopoDS_Compound:
    shape, builder = TopoDS_Compound(), TopoDS_Builder()
    builder.MakeCompound(shape)
    for net in nets:
        rows, columns, dimension = net.shape
        if max(rows, columns) - 1 > (most := Geom_BezierSurface.MaxDegree_s()):
            raise NoResult(f"Open CASCADE takes no degree above {most}")
        poles, weights = Array2_gp_Pnt(1, rows, 1, columns), Array2_double(1, rows, 1, columns)
        for i, j in np.ndindex(rows, columns):
            weight = net[i, j, 3] if dimension == 4 else 1.0
            poles.SetValue(i + 1, j + 1, gp_Pnt(*net[i, j, :3] / weight))
            weights.SetValue(i + 1, j + 1, weight)
        builder.Add(shape, BRepBuilderAPI_MakeFace(Geom_BezierSurface(poles, weights), 1e-7).Face())
    return shape


def faces_of(shape: TopoDS_Shape) -> Iterator[TopoDS_Face]:
    """A face comes as often as it is placed."""
    explorer = TopExp_Explorer(shape, TopAbs_FACE)
    while explorer.More():
        yield TopoDS.Face(explorer.Current())
        explorer.Next()
