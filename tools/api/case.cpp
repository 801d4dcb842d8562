#include "networks/case/libraries.hpp"
#include "networks/case/load.hpp"
#include "networks/case/overrides.hpp"
#include "networks/case/yaml_parser.hpp"
#include "networks/run/step_warnings.hpp"
#include "networks/text/words.hpp"
#include "tools/api/internals.hpp"
#include "tools/results/readers/phase_voltages.hpp"
#include "tools/results/result_reader.hpp"
#include "version.hpp"

namespace gridwave::v1 {
namespace {

Document overridden(Document document, const std::vector<Setting>& overrides) {
    for (const auto& [path, yaml] : overrides) {
        const std::string origin = "override of " + path;
        if (trim(yaml).empty()) throw InputError(origin + ": the value is missing");
        apply_override(document, path, parse_yaml_value(yaml, origin));
    }
    if (document.libraries) anchor_libraries(document);
    return document;
}

[[maybe_unused]] const bool reads_traces = (read_traces_with(read_phase_voltages), true);

Document permitted(Document document, Code code) {
    if (code == Code::allowed) document.libraries = std::make_shared<Libraries>();
    return document;
}

Document document_in(const std::filesystem::path& path) {
    return is_hdf5(path) ? parse_document(ResultReader(path).case_text(), path.string())
                         : read_document(path);
}

}  // namespace

const char* version() { return gridwave::version; }

Setting::Setting(std::string path, std::string yaml)
    : path(std::move(path)), yaml(std::move(yaml)) {}

Setting::Setting(std::string path, double number) : Setting(std::move(path), yaml_number(number)) {}

Case::Data::Data(Document read)
    : document(std::move(read)),
      checked(std::make_shared<const gridwave::Case>(check_case(document))),
      names(*checked) {}

Case::Case(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

Case Case::load(const std::filesystem::path& path, const std::vector<Setting>& overrides) {
    return load(path, overrides, Code::refused);
}

Case Case::load(const std::filesystem::path& path, const std::vector<Setting>& overrides,
                Code code) {
    return with_public_errors(
        [&] { return Access::case_of(overridden(permitted(document_in(path), code), overrides)); });
}

Case Case::parse(const std::string& yaml, const std::string& name) {
    return parse(yaml, name, Code::refused);
}

Case Case::parse(const std::string& yaml, const std::string& name, Code code) {
    return with_public_errors([&] {
        return Access::case_of(overridden(permitted(parse_document(yaml, name), code), {}));
    });
}

Case Case::with(const std::vector<Setting>& overrides) const {
    return with_public_errors(
        [&] { return Access::case_of(overridden(data_->document, overrides)); });
}

std::string Case::yaml() const { return resolved_yaml(*data_->checked); }

std::vector<std::string> Case::warnings() const {
    std::vector<std::string> warnings = case_warnings(*data_->checked);
    try {
        for (const std::string& each : step_warnings(*data_->checked)) warnings.push_back(each);
    } catch (const gridwave::Error&) {  // NOLINT(bugprone-empty-catch)
        // A circuit that cannot be built is refused when it is run.
    }
    return warnings;
}

double Case::step() const { return data_->checked->settings.step; }

double Case::stop() const { return data_->checked->settings.stop; }

}  // namespace gridwave::v1
