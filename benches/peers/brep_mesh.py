"""Open CASCADE's BRepMesh, asked for a distance tolerance and nothing more: no limit on angles."""

import math
from collections.abc import Iterator
from time import perf_counter

import numpy as np
import OCP
from numpy.typing import NDArray
from OCP.BRep import BRep_Tool
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.IMeshTools import IMeshTools_MeshAlgoType_Delabella, IMeshTools_Parameters
from OCP.Poly import Poly_Triangulation
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape

from faces import faces_of
from program import Run

NAME = f"Open CASCADE {'.'.join(OCP.__version__.split('.')[:2])} BRepMesh"


class BRepMesh:
    """Delabella is a triangulator that is faster than the default on dense meshes."""

    def __init__(
        self, shape: TopoDS_Shape, tolerance: float, parallel: bool = True, delabella: bool = False
    ) -> None:
        self.name = NAME + (", Delabella" if delabella else "")
        self._shape = shape
        self._parameters = IMeshTools_Parameters()
        self._parameters.Deflection = tolerance
        self._parameters.Angle = math.pi
        self._parameters.InParallel = parallel
        if delabella:
            self._parameters.MeshAlgo = IMeshTools_MeshAlgoType_Delabella

    def time(self) -> float:
        # A face that has a mesh would keep it.
        BRepTools.Clean_s(self._shape)
        start = perf_counter()
        BRepMesh_IncrementalMesh(self._shape, self._parameters)
        return perf_counter() - start

    def run(self) -> Run:
        seconds = self.time()
        counts = [mesh.NbTriangles() if mesh else 0 for mesh in self._meshes()]
        return Run(sum(counts), seconds, failed_faces=counts.count(0))

    def triangles(self) -> NDArray[np.float64]:
        """The corners of each triangle."""
        self.time()
        corners = []
        for mesh in filter(None, self._meshes()):
            for index in range(1, mesh.NbTriangles() + 1):
                corners.append([mesh.Node(node).Coord() for node in mesh.Triangle(index).Get()])
        return np.array(corners)

    def _meshes(self) -> Iterator[Poly_Triangulation | None]:
        for face in faces_of(self._shape):
            yield BRep_Tool.Triangulation_s(face, TopLoc_Location())
