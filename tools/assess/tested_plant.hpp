#pragma once

#include "networks/case/document.hpp"
#include "tools/assess/assess.hpp"

namespace gridwave::assess {

/// A plant's file, checked, and what a bench must know of it.
class TestedPlant {
public:
    /// Throws InputError if it is no plant, or one that no case could place.
    TestedPlant(const std::filesystem::path& path, const Options& options);

    /// Makes a study a bench for it: puts it wherever a component has `plant: $plant`, and gives
    /// the study its bases, and the step and the run-up that it needs. In measures,
    /// `$each_unit` becomes the names of its units.
    void place_in(YamlNode& study) const;

    [[nodiscard]] const Document& document() const { return document_; }

    std::string title;
    double rating = 0;        ///< W
    double voltage = 0;       ///< V, at its point of connection
    double frequency = 0;     ///< Hz
    bool is_storage = false;  ///< it can be dispatched to draw power
    std::vector<std::string> warnings;

private:
    [[nodiscard]] YamlNode dispatched(const YamlNode* dispatch) const;
    void fit_timing(YamlNode& study) const;
    [[nodiscard]] Document on_ideal_source(double power) const;
    [[nodiscard]] bool can_charge(const Options& options) const;

    Document document_;
    std::vector<std::string> units_;  ///< its generating units that start closed
    double step_ = absent, run_up_ = 0;
};

}  // namespace gridwave::assess
