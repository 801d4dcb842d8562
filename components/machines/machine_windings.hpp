#pragma once

#include "components/declare.hpp"

// The two ways to describe a synchronous machine's windings.

namespace gridwave {

/// Kundur's equivalent circuit, with the rotor on the reciprocal (lmd) base.
template <class T>
struct Windings {
    T rs = Key{"windings.rs", Kind::resistance, absent, not_negative, "stator resistance"};
    T ll = Key{"windings.ll", Kind::reactance, absent, positive, "stator leakage"};
    T lmd = Key{"windings.lmd", Kind::reactance, absent, positive, "d-axis mutual inductance"};
    T lmq = Key{"windings.lmq", Kind::reactance, absent, positive, "q-axis mutual inductance"};
    T rfd = Key{"windings.rfd", Kind::resistance, absent, positive, "field resistance"};
    T llfd = Key{"windings.llfd", Kind::reactance, absent, positive, "field leakage"};
    T rkd = Key{"windings.rkd", Kind::resistance, absent, positive, "d damper's resistance"};
    T llkd = Key{"windings.llkd", Kind::reactance, absent, positive, "d damper's leakage"};
    T rkq1 =
        Key{"windings.rkq1", Kind::resistance, absent, positive, "first q damper's resistance"};
    T llkq1 = Key{"windings.llkq1", Kind::reactance, absent, positive, "first q damper's leakage"};
    T rkq2 =
        Key{"windings.rkq2", Kind::resistance, absent, positive, "second q damper's resistance"};
    T llkq2 = Key{"windings.llkq2", Kind::reactance, absent, positive, "second q damper's leakage"};
};

template <class T>
struct DataSheet {
    T ra = Key{"ra", Kind::resistance, absent, not_negative, "stator resistance"};
    T xl = Key{"xl", Kind::reactance, absent, positive, "stator leakage reactance"};
    T xd = Key{"xd", Kind::reactance, absent, positive, "Xd"};
    T xq = Key{"xq", Kind::reactance, absent, positive, "Xq"};
    T xdp = Key{"xdp", Kind::reactance, absent, positive, "X′d"};
    T xqp = Key{"xqp", Kind::reactance, absent, positive, "X′q"};
    T xdpp = Key{"xdpp", Kind::reactance, absent, positive, "X″d"};
    T xqpp = Key{"xqpp", Kind::reactance, absent, positive, "X″q"};
    T td0p = Key{"td0p", Kind::time, absent, positive, "T′d0"};
    T tq0p = Key{"tq0p", Kind::time, absent, not_negative, "T′q0; 0 for one q damper only"};
    T td0pp = Key{"td0pp", Kind::time, absent, not_negative, "T″d0; 0 for no d damper"};
    T tq0pp = Key{"tq0pp", Kind::time, absent, not_negative, "T″q0; 0 for no fast q damper"};
};

/// What a data sheet's values are taken to mean, in the order of the key's choices.
enum class Conversion { classical, exact };

/// Data-sheet values of a typical round-rotor machine, for a case that gives no `windings`.
Preset typical_data_sheet();

std::optional<Problem> check_windings(const Windings<double>& windings,
                                      const DataSheet<double>& sheet, Conversion conversion);

/// The windings as stated, or else from the data sheet.
Windings<double> windings_of(const Windings<double>& windings, const DataSheet<double>& sheet,
                             Conversion conversion, double omega);

}  // namespace gridwave
