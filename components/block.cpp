#include "components/block.hpp"

#include "components/wiring.hpp"

namespace gridwave {

ComponentType block_component(ComponentType table, BlockType equations) {
    table.block = std::make_shared<const BlockType>(std::move(equations));
    table.wire = [type = table.block](std::span<const double> values, Wiring& wiring) {
        Block block{type, {values.begin(), values.end()}};
        block.constants.resize(type->constant_count);
        for (const Match& match : type->matches) {
            if (given(values[match.constant])) continue;
            block.matches.push_back(match);
            block.constants[match.constant] = 0;
        }
        if (type->derive) type->derive(block.constants.data(), {wiring.omega(), wiring.step()});
        wiring.block(std::move(block));
    };
    return table;
}

}  // namespace gridwave
