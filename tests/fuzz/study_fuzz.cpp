// A study that is accepted must read back from its own text, and give a row for any scenario.
#include "tests/fuzz/fuzz.hpp"
#include "tools/studies/scenario.hpp"
#include "tools/studies/table.hpp"

namespace gridwave::fuzz {

void try_input(std::string_view bytes) {
    using namespace studies;
    if (bytes.find("include") != std::string_view::npos) return;  // it would read other files
    const Study study = parse_study(bytes, "/nonexistent/fuzz.study.yaml");
    try {
        if (parse_study(study.text, "again").text != study.text) report("its text changes");
    } catch (const InputError& error) {
        report(error.what());
    }
    const std::int64_t last = study.scenarios - 1;
    if (row_status(study, last, table_row(study, last, {Outcome::failed})) != Outcome::failed) {
        report("a row does not read back");
    }
    Values values = study.values(last);
    if (const Variable* searched = study.searched())
        values.back() = searched->at(searched->size / 2);
    ScenarioMaker(study).make(values);
}

}  // namespace gridwave::fuzz
