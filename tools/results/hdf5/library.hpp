#pragma once

#include <hdf5.h>

#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

/// Ownership, errors and attributes on top of HDF5's C interface.
namespace gridwave::hdf5 {

/// HDF5 corrupts its heap when an allocation fails. This throws std::bad_alloc unless there is room
/// for `bytes` and for many ordinary calls, so a long loop of them calls it in each round.
void require_room(std::size_t bytes = 0);

/// Hold this around every use of HDF5, which not every system builds thread-safe. It begins with
/// `require_room`.
[[nodiscard]] std::unique_lock<std::recursive_mutex> lock();

/// Throws FileError with the library's own account of its latest failure.
[[noreturn]] void fail();

template <class Result>
Result check(Result result) {
    if (result < 0) fail();
    return result;
}

/// Owns an identifier of any kind.
class Handle {
public:
    Handle() = default;
    explicit Handle(hid_t id) : id_(check(id)) {}
    Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
    Handle& operator=(Handle&& other) noexcept {
        std::swap(id_, other.id_);
        return *this;
    }
    Handle(const Handle&) = delete;
    Handle& operator=(const Handle&) = delete;
    ~Handle();

    operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)
    [[nodiscard]] bool is_open() const { return id_ >= 0; }

private:
    hid_t id_ = H5I_INVALID_HID;
};

/// UTF-8 of any length, which h5py reads as `str`.
Handle text_type();

/// A list of `size` elements.
Handle list_space(hsize_t size, hsize_t max_size);

/// The elements from `first` on, `count` of them, in a list of `size`.
Handle slice(hsize_t size, hsize_t first, hsize_t count);

void add_attribute(hid_t object, const char* name, hid_t type, hid_t space, const void* value);

/// Nothing if the attribute is absent, or is not one value of that kind.
std::optional<std::string> text_attribute(hid_t object, const char* name);
std::optional<double> number_attribute(hid_t object, const char* name);

/// A group's members, in the order of their creation if the file kept that.
std::vector<std::string> members(hid_t group);

/// A user's name as one link of a path, with `/` and `%` percent-encoded; and the way back.
std::string to_link(const std::string& name);
std::string from_link(const std::string& link);

}  // namespace gridwave::hdf5
