#include "networks/import/dyr_roles.hpp"

#include "networks/case/map_reader.hpp"
#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

/// The first row that fits decides.
constexpr std::pair<ModelRole, std::string_view> role_patterns[]{
    {ModelRole::former, "REGFM* GFM*"},
    {ModelRole::follower,
     "REGC* WT1G* WT2G* WT3G* WT4G* W4G* GEWTG* PVG* PVD1 DERA* CIMTR* CSVGN* CSTAT* CSTCN* SVSMO* "
     "CBEST CSMES* CDSMS*"},
    {ModelRole::machine, "GEN* CGEN1 FRECHG"},
    {ModelRole::stabiliser, "PSS* STAB* IEEEST IEE2ST ST2CUT IVOST OSTB* PTIST* BEPSST"},
    {ModelRole::governor,
     "*GOV* GAST* IEEEG* IEESGO* WSIEG1 WPIDHY* WSHY* HYG* CRCMGV URGS3T URCSCT TWDM* TURCZT IVOGO "
     "H6B* H6E* G2WSCC GPWSCC W2301 CCBT1"},
    {ModelRole::exciter,
     "SEXS ESAC* ESDC* ESST* ESUR* EX* IEEET* IEEEX* IEET* IEEX* SCRX AC*A AC*B AC*C DC*A DC*B "
     "DC*C ST*B ST*C URST* URHIDT REXS* BBSEX* EMAC* CELIN BUDCZT IVOEX OEX* MEXS TEXS"}};

}  // namespace

ModelRole guess_role(const DyrRecord& record) {
    const int code = record.users_class;
    if (code == 3) return ModelRole::stabiliser;
    if (code == 4) return ModelRole::exciter;
    if (code == 5) return ModelRole::governor;
    const bool is_generator = code == 1 || code == 101;
    if (code != 0 && !is_generator) return ModelRole::other;
    // These are of loads, though their names begin as an exciter's does.
    if (record.model.starts_with("EXTL")) return ModelRole::other;
    for (const auto& [role, patterns] : role_patterns) {
        if (is_generator && role >= ModelRole::exciter) break;
        if (code == 101 && role == ModelRole::machine) break;
        for (const std::string& pattern : split_choices(patterns)) {
            if (matches(pattern, record.model)) return role;
        }
    }
    // Makers' own generator models are those of their inverters.
    return is_generator ? ModelRole::follower : ModelRole::other;
}

}  // namespace gridwave::importing
