#include "networks/run/watch/scene.hpp"

#include "engine/graph.hpp"

namespace gridwave {

IslandMap::IslandMap(const Circuit& circuit, int bus_count)
    : bus_count_(bus_count), nodes_(circuit.node_count()) {
    DisjointSets joined(circuit.node_count());
    each_connection(circuit, [&](int from, int to, Complex /*ratio*/) { joined.join(from, to); });
    for (int node = 0; node < circuit.node_count(); ++node) nodes_[node].island = joined.find(node);
    for (const Unit& unit : circuit.units) {
        if (unit.driven == ground || unit.type->consumer()) continue;
        Node& first = nodes_[of(unit.driven)];
        first.live = true;
        first.rippled = first.rippled || unit.bridge;
    }
}

}  // namespace gridwave
