#include "tools/results/hdf5/library.hpp"

#include <array>
#include <string_view>

#include "engine/error.hpp"
#include "engine/memory.hpp"

namespace gridwave::hdf5 {
namespace {

constexpr std::array<std::pair<char, std::string_view>, 3> link_escapes{
    {{'/', "%2F"}, {'%', "%25"}, {'.', "%2E"}}};

Handle open_single_value(hid_t object, const char* name) {
    if (check(H5Aexists(object, name)) == 0) return {};
    Handle attribute(H5Aopen(object, name, H5P_DEFAULT));
    if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) return {};
    return attribute;
}

std::recursive_mutex& library_mutex() {
    static std::recursive_mutex mutex;
    return mutex;
}

}  // namespace

void require_room(std::size_t bytes) { require_memory((std::size_t{32} << 20) + bytes); }

std::unique_lock<std::recursive_mutex> lock() {
    std::unique_lock held(library_mutex());
    require_room();
    // Failures become exceptions. Printing them is a setting of each thread.
    thread_local const bool silenced = H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr) >= 0;
    static_cast<void>(silenced);
    return held;
}

void fail() {
    require_room();  // without it, HDF5's account is missing or beside the point
    std::string cause = "HDF5 failed";
    const auto keep_innermost = [](unsigned depth, const H5E_error2_t* error, void* text) {
        if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
        return herr_t{0};
    };
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);
    throw FileError(cause);
}

Handle::~Handle() {
    if (!is_open()) return;
    const std::lock_guard held(library_mutex());
    H5Idec_ref(id_);
}

Handle text_type() {
    Handle type(H5Tcopy(H5T_C_S1));
    check(H5Tset_size(type, H5T_VARIABLE));
    check(H5Tset_cset(type, H5T_CSET_UTF8));
    return type;
}

Handle list_space(hsize_t size, hsize_t max_size) {
    return Handle(H5Screate_simple(1, &size, &max_size));
}

Handle slice(hsize_t size, hsize_t first, hsize_t count) {
    Handle space = list_space(size, size);
    check(H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, nullptr, &count, nullptr));
    return space;
}

void add_attribute(hid_t object, const char* name, hid_t type, hid_t space, const void* value) {
    const Handle attribute(H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    check(H5Awrite(attribute, type, value));
}

std::optional<std::string> text_attribute(hid_t object, const char* name) {
    const Handle attribute = open_single_value(object, name);
    if (!attribute.is_open()) return {};
    const Handle type(H5Aget_type(attribute));
    if (H5Tget_class(type) != H5T_STRING) return {};
    if (check(H5Tis_variable_str(type)) == 0) {
        std::string text(H5Tget_size(type) + 1, '\0');
        check(H5Aread(attribute, type, text.data()));
        return text.substr(0, text.find('\0'));
    }
    char* characters = nullptr;
    check(H5Aread(attribute, type, static_cast<void*>(&characters)));
    std::string text = characters != nullptr ? characters : "";
    H5free_memory(characters);
    return text;
}

std::optional<double> number_attribute(hid_t object, const char* name) {
    const Handle attribute = open_single_value(object, name);
    double value = 0;
    if (!attribute.is_open() || H5Aread(attribute, H5T_NATIVE_DOUBLE, &value) < 0) return {};
    return value;
}

std::vector<std::string> members(hid_t group) {
    unsigned order = 0;
    check(H5Pget_link_creation_order(Handle(H5Gget_create_plist(group)), &order));
    const auto index = order != 0 ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME;
    const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* list) {
        static_cast<std::vector<std::string>*>(list)->emplace_back(name);
        return herr_t{0};
    };
    std::vector<std::string> names;
    check(H5Literate(group, index, H5_ITER_INC, nullptr, collect, &names));
    return names;
}

std::string to_link(const std::string& name) {
    const bool only_dots = name.find_first_not_of('.') == std::string::npos;
    std::string link;
    for (const char letter : name) {
        std::string_view written(&letter, 1);
        for (const auto& [special, escape] : link_escapes) {
            if (letter == special && (letter != '.' || only_dots)) written = escape;
        }
        link += written;
    }
    return link;
}

std::string from_link(const std::string& link) {
    std::string name = link;
    for (auto at = name.find('%'); at != std::string::npos; at = name.find('%', at + 1)) {
        for (const auto& [special, escape] : link_escapes) {
            if (name.compare(at, escape.size(), escape) != 0) continue;
            name.replace(at, escape.size(), 1, special);
            break;
        }
    }
    return name;
}

}  // namespace gridwave::hdf5
