#include <fmt/format.h>

#include "networks/text/words.hpp"
#include "tools/api/internals.hpp"

namespace gridwave::v1 {

Result::Data::Data(std::unique_ptr<const Recording> contents) : recording(std::move(contents)) {
    const std::vector<std::string>& names = recording->names();
    for (std::size_t k = 0; k < names.size(); ++k) places.emplace(names[k], k);
}

std::size_t Result::Data::place_of(const std::string& name) const {
    const auto found = places.find(name);
    if (found != places.end()) return found->second;
    throw InputError(
        fmt::format("no signal '{}' was recorded{}", name, suggestion(name, recording->names())));
}

Result::Result(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

Result Result::open(const std::filesystem::path& path) {
    return with_public_errors([&] { return Access::result_of(open_recording(path)); });
}

std::filesystem::path Result::save(const std::filesystem::path& path) const {
    return with_public_errors([&] { return save_recording(*data_->recording, path); });
}

std::string Result::status() const {
    return with_public_errors([&] { return status_name(data_->recording->status()); });
}

const std::vector<std::string>& Result::names() const { return data_->recording->names(); }

std::vector<double> Result::time() const {
    const Recording& recording = *data_->recording;
    return with_public_errors([&] { return recording.time(recording.all()); });
}

std::vector<double> Result::values(const std::string& name) const {
    const Recording& recording = *data_->recording;
    return with_public_errors(
        [&] { return recording.values(data_->place_of(name), recording.all()); });
}

Result::Unit Result::unit(const std::string& name) const {
    return with_public_errors([&] {
        const SignalInfo info = data_->recording->info(data_->place_of(name));
        return Unit{info.unit, info.si_unit, info.to_si};
    });
}

std::vector<Result::Event> Result::events() const {
    return with_public_errors([&] {
        std::vector<Event> events;
        for (const LoggedEvent& event : data_->recording->events()) {
            events.push_back({event.time, event.text, event.warning});
        }
        return events;
    });
}

std::vector<Result::Finding> Result::findings() const {
    return with_public_errors([&] {
        std::vector<Finding> findings;
        for (const LoggedEvent& event : data_->recording->events()) {
            if (event.is_finding())
                findings.push_back({event.kind, event.owner, event.time, event.text});
        }
        return findings;
    });
}

std::vector<std::string> Result::failed_expectations() const {
    return with_public_errors([&] { return data_->recording->failed_expectations(); });
}

Case Result::source() const {
    const Recording& recording = *data_->recording;
    return with_public_errors([&] {
        Document document = parse_document(recording.header().case_text, recording.origin());
        document.libraries = recording.libraries();
        return Access::case_of(std::move(document));
    });
}

}  // namespace gridwave::v1
