#pragma once

#include "networks/run/assembly.hpp"

namespace gridwave {

/// Gives the circuit of an assembly, whose parts are all there, the wires and sensors that its
/// components' connections stand for. Throws
/// InputError for an algebraic loop.
void lay_wires(Assembly& assembly, const Case& source);

}  // namespace gridwave
