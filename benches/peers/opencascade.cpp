// Open CASCADE through GeomAdaptor_Surface, which caches a patch's polynomial coefficients where
// Geom_BezierSurface::D1 would start from the control points at every call.

#include "worker.h"

#include <GeomAdaptor_Surface.hxx>
#include <Geom_BezierSurface.hxx>
#include <Standard_Version.hxx>

class Peer {
    std::vector<Handle(GeomAdaptor_Surface)> surfaces;

public:
    explicit Peer(const std::vector<Net>& nets) {
        for (const Net& net : nets) {
            TColgp_Array2OfPnt poles(1, 4, 1, 4);
            for (int k = 0; k < 16; ++k) {
                const auto [x, y, z] = net[k / 4][k % 4];
                poles(1 + k / 4, 1 + k % 4) = gp_Pnt(x, y, z);
            }
            surfaces.push_back(new GeomAdaptor_Surface(new Geom_BezierSurface(poles)));
        }
    }

    void evaluate(size_t patch, Vertex* grid) const {
        constexpr double step = 1.0 / (SIDE - 1);
        gp_Pnt point;
        gp_Vec du, dv;
        for (int i = 0; i < SIDE; ++i)
            for (int j = 0; j < SIDE; ++j) {
                surfaces[patch]->D1(i * step, j * step, point, du, dv);
                *grid++ = make_vertex(point.XYZ().GetData(), du.XYZ().GetData(), dv.XYZ().GetData());
            }
    }
};

int main(int count, char** arguments) {
    return serve<Peer>(count, arguments, "Open CASCADE " OCC_VERSION_STRING);
}
