#include "tools/results/hdf5/result_tree.hpp"

#include <algorithm>
#include <unordered_set>

#include "tools/results/hdf5/driver.hpp"
#include "version.hpp"

namespace gridwave::hdf5 {
namespace {

constexpr std::size_t most_open_datasets = 20000;

/// HDF5's own metadata cache would grow with the run, to many times its nominal size.
void fix_cache_size(hid_t access) {
    H5AC_cache_config_t cache{};
    cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
    check(H5Pget_mdc_config(access, &cache));
    cache.set_initial_size = true;
    cache.initial_size = cache.min_size = cache.max_size = std::size_t{1} << 19;
    cache.incr_mode = H5C_incr__off;
    cache.flash_incr_mode = H5C_flash_incr__off;
    cache.decr_mode = H5C_decr__off;
    check(H5Pset_mdc_config(access, &cache));
}

Handle create_file(StagedFile& storage) {
    const Handle access = access_through(storage);
    // Every reader knows the format of 1.8. Later ones refuse a file that was never closed.
    check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
    check(H5Pset_cache(access, 0, 0, 0, 1));  // samples arrive in blocks already
    check(H5Pset_meta_block_size(access, 8192));
    fix_cache_size(access);
    const Handle creation(H5Pcreate(H5P_FILE_CREATE));
    check(H5Pset_istore_k(creation, 8));  // each signal has an index, so its nodes are small
    check(H5Pset_obj_track_times(creation, false));
    return Handle(H5Fcreate("result", H5F_ACC_TRUNC, creation, access));
}

Handle growing_layout(hsize_t chunk_rows) {
    Handle layout(H5Pcreate(H5P_DATASET_CREATE));
    check(H5Pset_chunk(layout, 1, &chunk_rows));
    check(H5Pset_obj_track_times(layout, false));
    return layout;
}

/// One stretch at the end of several datasets.
class Extension {
public:
    Extension(hsize_t first, hsize_t count)
        : size_(first + count),
          source_(list_space(count, count)),
          target_(slice(size_, first, count)) {}

    void write(hid_t dataset, hid_t type, const void* values) const {
        check(H5Dset_extent(dataset, &size_));
        check(H5Dwrite(dataset, type, source_, target_, H5P_DEFAULT, values));
    }

private:
    hsize_t size_;
    Handle source_, target_;
};

}  // namespace

ResultTree::ResultTree(StagedFile& storage, const ResultHeader& header, std::size_t chunk_rows)
    : storage_(storage) {
    const auto held = lock();
    text_ = text_type();
    scalar_ = Handle(H5Screate(H5S_SCALAR));
    single_ = list_space(1, 1);
    references_ = Handle(H5Tvlen_create(H5T_STD_REF_OBJ));
    utf8_links_ = Handle(H5Pcreate(H5P_LINK_CREATE));
    check(H5Pset_char_encoding(utf8_links_, H5T_CSET_UTF8));
    ordered_group_ = Handle(H5Pcreate(H5P_GROUP_CREATE));
    check(H5Pset_link_creation_order(ordered_group_, H5P_CRT_ORDER_TRACKED));
    check(H5Pset_obj_track_times(ordered_group_, false));

    file_ = create_file(storage);
    describe_run(header);
    create_events();
    create_signals(header.signals, chunk_rows);
}

void ResultTree::add_text(hid_t object, const char* name, const std::string& text) const {
    if (text.size() > 65536) require_room(4 * text.size());  // HDF5 makes several copies
    const char* characters = text.c_str();
    add_attribute(object, name, text_, scalar_, static_cast<const void*>(&characters));
}

void ResultTree::add_number(hid_t object, const char* name, double number) const {
    add_attribute(object, name, H5T_NATIVE_DOUBLE, scalar_, &number);
}

void ResultTree::add_units(hid_t dataset, const SignalInfo& signal) const {
    add_text(dataset, "unit", signal.unit);
    add_number(dataset, "to_si", signal.to_si);
    add_text(dataset, "si_unit", signal.si_unit);
}

// These two follow the dimension scale specification, so that xarray finds the time axis.
// H5DSattach_scale also keeps a list on the axis, at a cost that is quadratic in the signals.
hobj_ref_t ResultTree::make_axis(hid_t dataset, const std::string& name) const {
    const auto add_fixed_text = [&](const char* key, const std::string& text) {
        const Handle type(H5Tcopy(H5T_C_S1));
        check(H5Tset_size(type, text.size() + 1));
        add_attribute(dataset, key, type, scalar_, text.c_str());
    };
    add_fixed_text("CLASS", "DIMENSION_SCALE");
    add_fixed_text("NAME", name);
    add_units(dataset, {.unit = "s", .si_unit = "s"});
    hobj_ref_t axis{};
    check(H5Rcreate(&axis, dataset, ".", H5R_OBJECT, -1));
    return axis;
}

void ResultTree::attach_axis(hid_t dataset, hobj_ref_t axis) const {
    const hvl_t axes{1, &axis};
    add_attribute(dataset, "DIMENSION_LIST", references_, single_, &axes);
}

void ResultTree::describe_run(const ResultHeader& header) {
    add_attribute(file_, "format", H5T_NATIVE_INT, scalar_, &result_format);
    add_text(file_, "status", status_name(Status::running));
    add_text(file_, "version", version);
    add_text(file_, "title", header.title);
    add_number(file_, "base_frequency", header.base_frequency);
    add_text(file_, "case", header.case_text);
}

void ResultTree::create_events() {
    const Handle group(H5Gcreate2(file_, "events", H5P_DEFAULT, ordered_group_, H5P_DEFAULT));
    const Handle layout = growing_layout(64);
    const Handle empty = list_space(0, H5S_UNLIMITED);
    const auto create = [&](const char* name, hid_t type) {
        return Handle(H5Dcreate2(group, name, type, empty, H5P_DEFAULT, layout, H5P_DEFAULT));
    };
    event_times_ = create("at", H5T_IEEE_F64LE);
    event_texts_ = create("text", text_);
    event_warnings_ = create("warning", H5T_STD_U8LE);
    event_kinds_ = create("kind", text_);
    event_owners_ = create("owner", text_);
    const hobj_ref_t axis = make_axis(event_times_, "at");
    for (const Handle* list : {&event_texts_, &event_warnings_, &event_kinds_, &event_owners_}) {
        attach_axis(*list, axis);
    }
}

void ResultTree::create_signals(const std::vector<SignalInfo>& signals, hsize_t chunk_rows) {
    const Handle layout = growing_layout(chunk_rows);
    check(H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER));
    const Handle empty = list_space(0, H5S_UNLIMITED);
    const auto add_column = [&](const std::string& path) -> Handle& {
        Handle dataset(H5Dcreate2(file_, path.c_str(), H5T_IEEE_F64LE, empty, utf8_links_, layout,
                                  H5P_DEFAULT));
        return columns_.emplace_back(Column{path, std::move(dataset)}).dataset;
    };
    const auto add_group = [&](const std::string& path) {
        return Handle(H5Gcreate2(file_, path.c_str(), utf8_links_, ordered_group_, H5P_DEFAULT));
    };

    const hobj_ref_t axis = make_axis(add_column("time"), "time");
    add_group("signals");
    std::unordered_set<std::string> owners;
    for (const SignalInfo& signal : signals) {
        require_room();
        const std::string group = "signals/" + to_link(signal.owner);
        if (owners.insert(signal.owner).second) add_group(group);
        Handle& dataset = add_column(group + "/" + to_link(signal.quantity));
        add_units(dataset, signal);
        attach_axis(dataset, axis);
        if (columns_.size() > most_open_datasets) dataset = {};
        storage_.check();
    }
}

void ResultTree::append_samples(std::span<const double> rows) {
    const std::size_t width = columns_.size();
    const std::size_t count = rows.size() / width;
    if (count == 0) return;
    const auto held = lock();
    const Extension extension(samples_, count);
    constexpr std::size_t band = 8;  // the columns that share a cache line are transposed together
    transposed_.resize(band * count);
    for (std::size_t first = 0; first < width; first += band) {
        require_room();
        const std::size_t in_band = std::min(band, width - first);
        for (std::size_t row = 0; row < count; ++row) {
            for (std::size_t k = 0; k < in_band; ++k) {
                transposed_[k * count + row] = rows[row * width + first + k];
            }
        }
        for (std::size_t k = 0; k < in_band; ++k) {
            auto& [path, dataset] = columns_[first + k];
            if (!dataset.is_open()) dataset = Handle(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
            extension.write(dataset, H5T_NATIVE_DOUBLE, &transposed_[k * count]);
            if (first + k >= most_open_datasets) dataset = {};
        }
        storage_.check();
    }
    samples_ += count;
}

void ResultTree::append_events(const std::vector<LoggedEvent>& events) {
    if (events.empty()) return;
    std::vector<double> times;
    std::vector<const char*> texts, kinds, owners;
    std::vector<std::uint8_t> warnings;
    for (const LoggedEvent& event : events) {
        times.push_back(event.time);
        texts.push_back(event.text.c_str());
        warnings.push_back(event.warning ? 1 : 0);
        kinds.push_back(event.kind.c_str());
        owners.push_back(event.owner.c_str());
    }
    const auto held = lock();
    const Extension extension(events_, events.size());
    extension.write(event_times_, H5T_NATIVE_DOUBLE, times.data());
    extension.write(event_texts_, text_, static_cast<const void*>(texts.data()));
    extension.write(event_warnings_, H5T_NATIVE_UINT8, warnings.data());
    extension.write(event_kinds_, text_, static_cast<const void*>(kinds.data()));
    extension.write(event_owners_, text_, static_cast<const void*>(owners.data()));
    events_ += events.size();
}

void ResultTree::commit() {
    const auto held = lock();
    check(H5Fflush(file_, H5F_SCOPE_LOCAL));
    storage_.commit();
}

void ResultTree::close(Status status) {
    const auto held = lock();
    const char* name = status_name(status);
    check(H5Awrite(Handle(H5Aopen(file_, "status", H5P_DEFAULT)), text_,
                   static_cast<const void*>(&name)));
    // A failure while closing would go unnoticed, so everything is written before it.
    check(H5Fflush(file_, H5F_SCOPE_LOCAL));
    columns_.clear();
    for (Handle* handle :
         {&event_times_, &event_texts_, &event_warnings_, &event_kinds_, &event_owners_, &file_}) {
        *handle = {};
    }
    storage_.commit();
}

}  // namespace gridwave::hdf5
