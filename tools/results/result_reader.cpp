#include "tools/results/result_reader.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <fstream>

#include "engine/error.hpp"
#include "tools/results/hdf5/library.hpp"

namespace gridwave {
namespace {

using hdf5::Handle;

/// Does `work` under the library's lock, and puts the file's name on a failure.
template <class Work>
auto reading(const std::string& file, Work work) {
    const auto held = hdf5::lock();
    try {
        return work();
    } catch (const FileError& error) {
        throw FileError(
            fmt::format("{}: cannot read this result, which may be damaged or cut short: {}", file,
                        error.what()));
    }
}

Handle open_list(hid_t file, const std::string& path) {
    Handle dataset(H5Dopen2(file, path.c_str(), H5P_DEFAULT));
    if (H5Sget_simple_extent_ndims(Handle(H5Dget_space(dataset))) != 1) {
        throw FileError(path + " is not a list");
    }
    return dataset;
}

std::size_t list_size(hid_t dataset) {
    return static_cast<std::size_t>(
        hdf5::check(H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset)))));
}

template <class Value>
std::vector<Value> read_list(hid_t dataset, hid_t type, Rows rows) {
    const std::size_t size = list_size(dataset);
    if (size < rows.first + rows.count) throw FileError("a list is shorter than its time axis");
    std::vector<Value> values(rows.count);
    if (rows.count == 0) return values;
    hdf5::require_room(rows.count);  // for its list of chunks
    hdf5::check(H5Dread(dataset, type, hdf5::list_space(rows.count, rows.count),
                        hdf5::slice(size, rows.first, rows.count), H5P_DEFAULT,
                        static_cast<void*>(values.data())));
    return values;
}

std::vector<std::string> read_texts(hid_t file, const std::string& path, Rows rows) {
    std::vector<std::string> texts;
    for (char* text : read_list<char*>(open_list(file, path), hdf5::text_type(), rows)) {
        texts.emplace_back(text != nullptr ? text : "");
        H5free_memory(text);
    }
    return texts;
}

}  // namespace

bool is_hdf5(const std::filesystem::path& path) {
    constexpr std::string_view signature = "\x89HDF\r\n\x1a\n";
    std::string start(signature.size(), '\0');
    std::ifstream stream(path, std::ios::binary);
    if (!stream || stream.read(start.data(), std::ssize(start)).bad()) {
        throw FileError(path.string() + ": cannot read: " + std::generic_category().message(errno));
    }
    return start == signature;
}

struct ResultReader::Contents {
    std::string name;
    Handle file;
    Handle time;
    Status status = Status::running;
    std::size_t samples = 0;
    std::vector<std::string> names;
    std::vector<std::pair<std::string, std::string>> links;  ///< of owner and quantity

    void check_format() const {
        const auto format = hdf5::number_attribute(file, "format");
        if (format && *format > result_format) {
            throw InputError(
                fmt::format("{}: this result has format {}, and this gridwave reads format {}; "
                            "upgrade gridwave",
                            name, *format, result_format));
        }
        const auto has = [&](const char* link) { return H5Lexists(file, link, H5P_DEFAULT) > 0; };
        if (format != result_format || !has("time") || !has("signals")) {
            throw InputError(name +
                             ": this HDF5 file is not a gridwave result, which has a 'format' "
                             "attribute, /time and /signals");
        }
    }

    void read_outline() {
        const auto written = hdf5::text_attribute(file, "status");
        for (const Status known : {Status::complete, Status::interrupted, Status::diverged}) {
            if (written == status_name(known)) status = known;
        }
        time = open_list(file, "time");
        samples = list_size(time);
        const Handle signals(H5Gopen2(file, "signals", H5P_DEFAULT));
        for (const std::string& owner : hdf5::members(signals)) {
            hdf5::require_room();
            const Handle group(H5Gopen2(signals, owner.c_str(), H5P_DEFAULT));
            for (const std::string& quantity : hdf5::members(group)) {
                names.push_back(hdf5::from_link(owner) + "." + hdf5::from_link(quantity));
                links.emplace_back(owner, quantity);
            }
        }
    }

    [[nodiscard]] Handle open_signal(std::size_t signal) const {
        return open_list(file, "signals/" + links[signal].first + "/" + links[signal].second);
    }

    [[nodiscard]] std::string text(const char* attribute) const {
        return reading(name, [&] { return hdf5::text_attribute(file, attribute).value_or(""); });
    }
};

ResultReader::ResultReader(const std::filesystem::path& path)
    : contents_(std::make_unique<Contents>()) {
    contents_->name = path.string();
    if (!is_hdf5(path)) {
        throw InputError(file() +
                         ": this is not a result; 'gridwave run CASE -o OUT.h5' makes one");
    }
    reading(file(), [&] {
        const Handle access(H5Pcreate(H5P_FILE_ACCESS));
        hdf5::check(H5Pset_cache(access, 0, 0, 0, 1));  // no chunk is read twice
        contents_->file = Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
        contents_->check_format();
        contents_->read_outline();
    });
}

ResultReader::ResultReader(ResultReader&&) noexcept = default;
ResultReader& ResultReader::operator=(ResultReader&&) noexcept = default;
ResultReader::~ResultReader() = default;

const std::string& ResultReader::file() const { return contents_->name; }
Status ResultReader::status() const { return contents_->status; }
std::string ResultReader::title() const { return contents_->text("title"); }
std::string ResultReader::case_text() const { return contents_->text("case"); }
const std::vector<std::string>& ResultReader::names() const { return contents_->names; }
Rows ResultReader::all() const { return {0, contents_->samples}; }

double ResultReader::base_frequency() const {
    return reading(file(), [&] {
        return hdf5::number_attribute(contents_->file, "base_frequency").value_or(0);
    });
}

std::vector<LoggedEvent> ResultReader::events() const {
    return reading(file(), [&] {
        std::vector<LoggedEvent> events;
        const hid_t root = contents_->file;
        if (H5Lexists(root, "events", H5P_DEFAULT) <= 0) return events;
        const Handle at = open_list(root, "events/at");
        const Rows rows{0, list_size(at)};
        const auto times = read_list<double>(at, H5T_NATIVE_DOUBLE, rows);
        const auto warnings =
            read_list<int>(open_list(root, "events/warning"), H5T_NATIVE_INT, rows);
        const auto texts = read_texts(root, "events/text", rows);
        // Results of release 1.0 have no findings.
        std::vector<std::string> kinds(rows.count), owners(rows.count);
        if (H5Lexists(root, "events/kind", H5P_DEFAULT) > 0) {
            kinds = read_texts(root, "events/kind", rows);
            owners = read_texts(root, "events/owner", rows);
        }
        for (std::size_t k = 0; k < rows.count; ++k) {
            events.push_back({times[k], texts[k], warnings[k] != 0, kinds[k], owners[k]});
        }
        return events;
    });
}

SignalInfo ResultReader::info(std::size_t signal) const {
    return reading(file(), [&] {
        const Handle dataset = contents_->open_signal(signal);
        const std::string unit = hdf5::text_attribute(dataset, "unit").value_or("");
        return SignalInfo{hdf5::from_link(contents_->links[signal].first),
                          hdf5::from_link(contents_->links[signal].second), unit,
                          hdf5::number_attribute(dataset, "to_si").value_or(1),
                          hdf5::text_attribute(dataset, "si_unit").value_or(unit)};
    });
}

std::vector<double> ResultReader::time(Rows rows) const {
    return reading(file(),
                   [&] { return read_list<double>(contents_->time, H5T_NATIVE_DOUBLE, rows); });
}

std::vector<double> ResultReader::values(std::size_t signal, Rows rows) const {
    return reading(file(), [&] {
        return read_list<double>(contents_->open_signal(signal), H5T_NATIVE_DOUBLE, rows);
    });
}

}  // namespace gridwave
