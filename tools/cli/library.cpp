#include <fmt/format.h>

#include <memory>

#include "components/external/library.hpp"
#include "networks/case/libraries.hpp"
#include "tools/cli/case_options.hpp"
#include "tools/cli/commands.hpp"
#include "tools/reference/reference.hpp"

namespace gridwave::cli {

void add_library(CLI::App& app) {
    struct Options {
        std::string file;
        bool allow_code = false;
    };
    const auto options = std::make_shared<Options>();
    CLI::App& command = *app.add_subcommand(
        "library", "Print a compiled controller's ports and parameters, as a case to start from");
    command.add_option("FILE", options->file, "An IEEE/CIGRE library")->required()->type_name("");
    add_allow_code(command, options->allow_code);
    command.callback([options] {
        require_allowed_code(options->allow_code, {}, "", options->file);
        fmt::print("{}", library_case({external::LibraryFile(options->file), options->file}));
    });
}

}  // namespace gridwave::cli
