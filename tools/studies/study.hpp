#pragma once

#include <filesystem>
#include <optional>

#include "networks/case/document.hpp"
#include "tools/studies/variable.hpp"

namespace gridwave::studies {

/// Part of a case, with its placeholders still in it.
struct Template {
    Document document;
    std::vector<YamlNode> overrides;  ///< each keyed by its path
    std::vector<int> paths;           ///< the variables that are paths into it

    [[nodiscard]] Document fill(const std::vector<Variable>& variables, const Values& values,
                                double frequency) const;
};

enum class KeptWaveforms { none, failed, all };

/// A checked study. It needs no file but its libraries, and messages about its scenarios name none,
/// so its table is the same wherever it runs.
struct Study {
    std::string text;                    ///< itself as YAML, with its case inside
    std::vector<std::string> inputs;     ///< the files that it was read from
    std::vector<std::string> libraries;  ///< the paths of its compiled controllers
    std::vector<std::string> warnings;

    Template network;  ///< all of the case but the script
    Template script;   ///< `events` and `expect`
    YamlNode measures;
    std::vector<Variable> variables;  ///< a searched one is last
    std::int64_t scenarios = 1;
    std::int64_t draws = 1;
    std::uint64_t seed = 1;
    double frequency = 0;  ///< of the base, for arithmetic on cycles; absent if it varies
    KeptWaveforms waveforms = KeptWaveforms::none;
    bool has_expectations = false;

    [[nodiscard]] const Variable* searched() const {
        const bool any = !variables.empty() && variables.back().axis == Variable::Axis::search;
        return any ? &variables.back() : nullptr;
    }
    /// Of the scenario at an index from 0. A searched variable is at the start of its range.
    [[nodiscard]] Values values(std::int64_t index) const;
};

/// The study in a tree that needs no other file. Its scenarios are not checked, and their messages
/// name the places in the tree.
Study study_of(const YamlNode& root, std::shared_ptr<Libraries> libraries);

/// Reads a study and its case, with overrides such as "inv.mu=30" or "draws=10". Throws FileError
/// if a file cannot be read, and InputError for a mistake that leaves no scenario valid.
Study load_study(const std::filesystem::path& path, const std::vector<std::string>& overrides = {},
                 bool allow_code = false);

/// The same for text in memory. `name` stands for it in messages, and paths are relative to it.
Study parse_study(std::string_view text, const std::string& name,
                  const std::vector<std::string>& overrides = {}, bool allow_code = false);

}  // namespace gridwave::studies
