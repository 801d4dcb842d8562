#pragma once

#include <set>
#include <string>

namespace gridwave {

struct PanelPlace {
    std::string title;
    std::size_t rank = 0;  ///< its order on the page
};

/// The panel of a signal. A meter takes the place of its instantaneous twin, if `drawn` has both.
PanelPlace panel_of(const std::string& name, const std::set<std::string>& drawn);

/// The same for another tool's channel, whose file may have suggested a panel.
PanelPlace panel_of_channel(const std::string& name, const std::string& suggested,
                            const std::set<std::string>& drawn);

}  // namespace gridwave
