"""Open CASCADE's BRepMesh, asked for a distance tolerance and nothing more.

The faces are built beforehand and not sewn. The limit on angles is off, and the triangulator is
Delabella, which is faster here than the default.
"""

import math
from time import perf_counter

import numpy as np
import OCP
from numpy.typing import NDArray
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.collections import Array2_gp_Pnt
from OCP.Geom import Geom_BezierSurface
from OCP.gp import gp_Pnt
from OCP.IMeshTools import IMeshTools_MeshAlgoType_Delabella, IMeshTools_Parameters
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Builder, TopoDS_Compound


class BRepMesh:
    def __init__(self, nets: NDArray[np.float64], tolerance: float, parallel: bool) -> None:
        self.name = f"Open CASCADE {'.'.join(OCP.__version__.split('.')[:2])} BRepMesh"
        self._faces = []
        self._shape = TopoDS_Compound()
        builder = TopoDS_Builder()
        builder.MakeCompound(self._shape)
        for net in nets:
            poles = Array2_gp_Pnt(1, 4, 1, 4)
            for i, j in np.ndindex(4, 4):
                poles.SetValue(i + 1, j + 1, gp_Pnt(*net[i, j]))
            self._faces.append(BRepBuilderAPI_MakeFace(Geom_BezierSurface(poles), 1e-7).Face())
            builder.Add(self._shape, self._faces[-1])
        self._parameters = IMeshTools_Parameters()
        self._parameters.Deflection = tolerance
        self._parameters.Angle = math.pi
        self._parameters.MeshAlgo = IMeshTools_MeshAlgoType_Delabella
        self._parameters.InParallel = parallel

    def triangles(self) -> NDArray[np.float64]:
        """The corners of each triangle."""
        self.time()
        corners = []
        for face in self._faces:
            mesh = BRep_Tool.Triangulation_s(face, TopLoc_Location())
            for index in range(1, mesh.NbTriangles() + 1):
                corners.append([mesh.Node(node).Coord() for node in mesh.Triangle(index).Get()])
        return np.array(corners)

    def time(self) -> float:
        # A face that has a mesh would keep it.
        BRepTools.Clean_s(self._shape)
        start = perf_counter()
        BRepMesh_IncrementalMesh(self._shape, self._parameters)
        return perf_counter() - start
