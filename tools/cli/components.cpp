#include <fmt/format.h>

#include <memory>

#include "networks/case/load.hpp"
#include "tools/cli/commands.hpp"
#include "tools/reference/reference.hpp"

namespace gridwave::cli {

void add_components(CLI::App& app) {
    struct Options {
        std::string type;
        bool markdown = false;
        bool schema = false;
    };
    const auto options = std::make_shared<Options>();
    CLI::App& command = *app.add_subcommand(
        "components", "List the types of component, or the keys and signals of one");
    auto* type = command.add_option("TYPE", options->type, "The type to describe")->type_name("");
    auto* markdown = command.add_flag("--markdown", options->markdown,
                                      "Print the manual's reference page as Markdown");
    command.add_flag("--schema", options->schema, "Print the JSON Schema of a case")
        ->excludes(type)
        ->excludes(markdown);
    command.callback([options] {
        if (options->schema) {
            fmt::print("{}", case_schema());
        } else if (options->type.empty()) {
            fmt::print("{}", options->markdown ? components_markdown() : list_components());
        } else {
            const ComponentType& chosen = component_type(options->type);
            fmt::print("{}",
                       options->markdown ? component_markdown(chosen) : describe_component(chosen));
        }
    });
}

}  // namespace gridwave::cli
