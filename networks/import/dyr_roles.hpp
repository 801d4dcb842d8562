#pragma once

#include "networks/import/dyr_record.hpp"

namespace gridwave::importing {

/// What a record is to its generator.
enum class ModelRole : std::uint8_t {
    machine,
    follower,  ///< an inverter, a static compensator or an induction generator
    former,    ///< a grid-forming inverter
    exciter,
    governor,
    stabiliser,
    other,
};

/// The role of a model that no type reads, from its USRMDL class or its name.
ModelRole guess_role(const DyrRecord& record);

}  // namespace gridwave::importing
