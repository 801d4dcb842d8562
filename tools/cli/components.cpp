#include <fmt/format.h>

#include <memory>

#include "tools/cli/case_options.hpp"
#include "tools/cli/commands.hpp"
#include "tools/reference/reference.hpp"

namespace gridwave::cli {
namespace {

struct ComponentsOptions {
    std::string first, second;  ///< a type and a case, in either order
    bool markdown = false;
    bool schema = false;
};

/// No type has a dot or a slash in its name.
bool names_a_file(const std::string& word) { return word.find_first_of("./") != std::string::npos; }

std::vector<UserModel> models_of_file(const std::string& file) {
    if (file.empty()) return {};
    return models_in(is_result(file) ? parse_document(ResultReader(file).case_text(), file)
                                     : read_document(file));
}

std::string reference_text(const ComponentsOptions& options) {
    if (options.schema) return case_schema();
    if (options.first.empty()) return options.markdown ? components_markdown() : list_components();
    const bool file_first = names_a_file(options.first);
    const std::string& file = file_first ? options.first : options.second;
    const std::string& type = file_first ? options.second : options.first;
    const auto models = models_of_file(file);
    const auto describe = options.markdown ? component_markdown : describe_component;
    if (!type.empty()) return describe(component_type(type, {}, {}, models));
    std::string text;
    for (const UserModel& model : models)
        text += (text.empty() ? "" : "\n") + describe(*model.type);
    return models.empty() ? file + " has no models of its own\n" : text;
}

}  // namespace

void add_components(CLI::App& app) {
    const auto options = std::make_shared<ComponentsOptions>();
    CLI::App& command = *app.add_subcommand(
        "components", "List the types of component, or the keys and signals of one");
    auto* type = command.add_option("TYPE", options->first, "The type to describe")->type_name("");
    command
        .add_option("CASE", options->second,
                    "A case whose own models to describe; TYPE may be left out")
        ->type_name("");
    auto* markdown = command.add_flag("--markdown", options->markdown, "Print the manual's page");
    command.add_flag("--schema", options->schema, "Print the JSON Schema of a case")
        ->excludes(type)
        ->excludes(markdown);
    command.callback([options] { fmt::print("{}", reference_text(*options)); });
}

}  // namespace gridwave::cli
