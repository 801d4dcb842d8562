#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "networks/case/case.hpp"
#include "networks/case/document.hpp"

// Reading a case. Beside this header: overrides.hpp edits a document; changes.hpp, events.hpp and
// signals.hpp resolve names against a finished case; units.hpp and parameters.hpp handle values.
namespace gridwave {

/// Reads a case file and its includes, applies overrides such as "inv.mu=30", and checks it.
/// Throws FileError if the file cannot be read, and InputError for any mistake, as which a compiled
/// controller counts without `allow_code`.
Case load_case(const std::filesystem::path& path, const std::vector<std::string>& overrides = {},
               bool allow_code = false);

/// The same for text in memory. `name` stands for it in messages, and includes are relative to it.
Case parse_case(std::string_view text, const std::string& name,
                const std::vector<std::string>& overrides = {}, bool allow_code = false);

/// The models of a case, or of a file that holds nothing else.
std::vector<UserModel> models_in(const Document& document);

/// The case that a document describes. It reads no file but its libraries, its traces and
/// the plants that overrides name, and takes
/// time linear in its size. If events will be read into it later, it gets the sites of their
/// faults.
Case check_case(const Document& document, const YamlNode* later_events = nullptr);

/// The case with every value stated and nothing included. Reading it gives the same numbers.
std::string resolved_yaml(const Case& source);

/// What is legal but looks like a mistake, each as "file:line:column: message".
std::vector<std::string> case_warnings(const Case& source);

/// The same for the overrides that the case was read with, where the case itself undoes them.
std::vector<std::string> override_warnings(const Case& source,
                                           const std::vector<std::string>& overrides);

/// The built-in type or the model of this name. Throws InputError, at `where` and in the name of
/// `owner`, for none.
const ComponentType& component_type(std::string_view name, const Location& where = {},
                                    std::string_view owner = {},
                                    std::span<const UserModel> models = {});

}  // namespace gridwave
