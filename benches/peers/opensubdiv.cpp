// OpenSubdiv's Bfr, in single precision, with surfaces and patch points prepared beforehand.
//
// Bfr evaluates subdivision surfaces. The middle face of a 4 x 4 Catmull-Clark cage is a uniform
// bicubic B-spline, its fastest case, so each Bézier net becomes the cage of the same surface.

#include "worker.h"

#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <memory>

using namespace OpenSubdiv;

// The inverse of the matrix that takes a uniform cubic B-spline's points to its Bézier points.
constexpr double SPLINE_FROM_BEZIER[4][4] = {{6, -7, 2, 0}, {0, 2, -1, 0}, {0, -1, 2, 0}, {0, 2, -7, 6}};
constexpr int MIDDLE_FACE = 4;

std::vector<float> cage_points(const Net& net) {
    std::vector<float> points;
    for (const auto& along_u : SPLINE_FROM_BEZIER)
        for (const auto& along_v : SPLINE_FROM_BEZIER)
            for (int axis = 0; axis < 3; ++axis) {
                double sum = 0;
                for (int k = 0; k < 16; ++k) sum += along_u[k / 4] * along_v[k % 4] * net[k / 4][k % 4][axis];
                points.push_back(sum);
            }
    return points;
}

Far::TopologyRefiner* cage_topology() {
    std::vector<int> sizes(9, 4), corners;
    for (const int first : {0, 1, 2, 4, 5, 6, 8, 9, 10})
        corners.insert(corners.end(), {first, first + 4, first + 5, first + 1});
    Far::TopologyDescriptor cage;
    cage.numVertices = 16;
    cage.numFaces = 9;
    cage.numVertsPerFace = sizes.data();
    cage.vertIndicesPerFace = corners.data();
    using Factory = Far::TopologyRefinerFactory<Far::TopologyDescriptor>;
    return Factory::Create(cage, Factory::Options(Sdc::SCHEME_CATMARK));
}

class Peer {
    std::unique_ptr<Far::TopologyRefiner> topology{cage_topology()};
    Bfr::RefinerSurfaceFactory<> factory{*topology};
    Bfr::Surface<float> surface;
    std::vector<std::vector<float>> patch_points;

public:
    explicit Peer(const std::vector<Net>& nets) {
        if (!factory.InitVertexSurface(MIDDLE_FACE, &surface) || !surface.IsRegular())
            throw std::runtime_error("the cage's middle face is not a regular patch");
        for (const Net& net : nets) {
            auto& points = patch_points.emplace_back(3 * surface.GetNumPatchPoints());
            surface.PreparePatchPoints(cage_points(net).data(), 3, points.data(), 3);
        }
    }

    void evaluate(size_t patch, Vertex* grid) const {
        constexpr float step = 1.0f / (SIDE - 1);
        for (int i = 0; i < SIDE; ++i)
            for (int j = 0; j < SIDE; ++j) {
                float uv[2] = {i * step, j * step}, point[3], du[3], dv[3];
                surface.Evaluate(uv, patch_points[patch].data(), 3, point, du, dv);
                *grid++ = make_vertex(point, du, dv);
            }
    }
};

int main(int count, char** arguments) {
    const auto version = std::to_string(OPENSUBDIV_VERSION_MAJOR) + "." + std::to_string(OPENSUBDIV_VERSION_MINOR);
    return serve<Peer>(count, arguments, "OpenSubdiv " + version + " Bfr");
}
