// Files that hold a grid in a form that is not read, and how to get one that is.
#include <fmt/format.h>

#include <array>

#include "networks/import/readers.hpp"
#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

struct OtherFormat {
    std::string_view extensions;  ///< each between spaces
    std::string_view signature;   ///< its first bytes, if they are known
    std::string_view what, remedy;
};

constexpr std::string_view export_as_raw = "export the grid from its program as a PSS/E RAW file";

constexpr std::array<OtherFormat, 12> other_formats{{
    {" .mat ", "MATLAB ", "a binary MATLAB file",
     "convert it in MATLAB or Octave with savecase('grid.m', loadcase('grid.mat')), and import "
     "grid.m"},
    {" .sav ", "FuP_pHyS", "a binary saved case",
     "open it in PSS/E or PSLF, save it as power flow raw data (.raw), and import that"},
    {" .snp ", "", "a binary PSS/E snapshot",
     "save the network as a RAW file and the models as a DYR file, and import those"},
    {" .rawx ", "", "a PSS/E case in JSON",
     "open it in PSS/E, save it as power flow raw data (.raw), and import that"},
    {" .dyr ", "", "dynamic data, which has no network",
     "name the RAW file, and this one after --dyr"},
    {" .seq ", "", "sequence data, which has no network",
     "name the RAW file, and this one after --seq"},
    {" .epc .dyd ", "", "a PSLF file", export_as_raw},
    {" .pwb .aux .pwd ", "", "a PowerWorld file", export_as_raw},
    {" .pfd .dgs .dz ", "", "a PowerFactory file", export_as_raw},
    {" .cdf .cf ", "", "in the IEEE common format",
     "convert it with MATPOWER's cdf2mpc, and import the .m file"},
    {" .zip .gz .7z ", "", "an archive", "unpack it, and import the RAW or MATPOWER file in it"},
    {" .xml .json .xls .xlsx .uct .xiidm .dss .pscx ", "", "not a MATPOWER or RAW file",
     export_as_raw},
}};

}  // namespace

void refuse_other_formats(const std::filesystem::path& file, std::string_view bytes) {
    const std::string extension = fmt::format(" {} ", lower_case(file.extension().string()));
    for (const OtherFormat& format : other_formats) {
        const bool signed_so = !format.signature.empty() && bytes.starts_with(format.signature);
        if (!signed_so && format.extensions.find(extension) == std::string_view::npos) continue;
        throw InputError(Location::in(file.string()),
                         fmt::format("this is {}; {}", format.what, format.remedy));
    }
}

}  // namespace gridwave::importing
