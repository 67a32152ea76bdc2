// What the C++ peers share: the `dense` workload and the worker's side of the protocol in worker.py.
#pragma once

#include <array>
#include <chrono>
#include <cmath>
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

constexpr int SIDE = 256;  // Vertices along each side of a patch.

using Point = std::array<double, 3>;
using Net = std::array<std::array<Point, 4>, 4>;  // [along u][along v]

struct Vertex {
    float position[3], normal[3];
};

template <typename Vector>
Vertex make_vertex(const Vector& point, const Vector& du, const Vector& dv) {
    const float x = du[1] * dv[2] - du[2] * dv[1];
    const float y = du[2] * dv[0] - du[0] * dv[2];
    const float z = du[0] * dv[1] - du[1] * dv[0];
    const float scale = 1 / std::sqrt(x * x + y * y + z * z);
    return {{float(point[0]), float(point[1]), float(point[2])}, {x * scale, y * scale, z * scale}};
}

// A Peer is built from the nets, untimed, and has `evaluate(patch, Vertex* grid)`.
template <typename Peer>
int serve(int count, char** arguments, const std::string& name) {
    if (count != 3) throw std::invalid_argument("expected the files NETS and OUTPUT");
    std::vector<Net> nets;
    std::ifstream input(arguments[1], std::ios::binary);
    for (Net net; input.read(reinterpret_cast<char*>(&net), sizeof net);) nets.push_back(net);

    Peer peer(nets);
    std::vector<Vertex> vertices(nets.size() * SIDE * SIDE);
    const auto run = [&] {
        for (size_t patch = 0; patch < nets.size(); ++patch) peer.evaluate(patch, &vertices[patch * SIDE * SIDE]);
    };
    run();
    std::ofstream(arguments[2], std::ios::binary)
        .write(reinterpret_cast<char*>(vertices.data()), vertices.size() * sizeof(Vertex));
    std::cout << name << std::endl;

    for (std::string request; std::getline(std::cin, request);) {
        const auto start = std::chrono::steady_clock::now();
        run();
        std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() << std::endl;
    }
    return 0;
}
