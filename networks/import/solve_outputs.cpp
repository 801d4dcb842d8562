#include "networks/import/steps.hpp"

namespace gridwave::importing {

void solve_outputs(Grid& grid) {
    double balance = 0;
    for (const GridLoad& load : grid.loads) balance += load.closed ? load.power.real() : 0;
    for (const GridUnit& unit : grid.units) balance -= unit.power.real();
    for (GridUnit& unit : grid.units) {
        if (unit.holds == Holds::v_and_angle && balance > 0) unit.power += balance;
    }
}

}  // namespace gridwave::importing
