// A user's program: it runs a case whole, and again with a change half way.

#include <gridwave/gridwave.hpp>
#include <iostream>

int main(int argc, char** argv) try {
    if (argc != 2) return 2;
    const auto source = gridwave::Case::load(argv[1]).with({{"record.every", "10 ms"}});
    gridwave::run(source).save("whole.h5");

    gridwave::Simulation trunk(source);
    trunk.advance_to(source.stop() / 2);
    gridwave::Simulation branch = trunk;
    branch.set({{"inv.p_ref", 0.125}}, 0.1);
    branch.add_event("{fault: {bus: pcc, r: 1, duration: 1 cycles}}");
    branch.advance_to(source.stop());
    const auto saved = gridwave::Result::open(branch.result().save("changed.h5"));
    std::cout << gridwave::version() << ' ' << saved.time().back() << ' '
              << (trunk.value("inv.p_ref") != 0.125) << '\n';
} catch (const gridwave::FileError& error) {
    std::cerr << error.what() << '\n';
    return 4;
}
