#include "tools/results/hdf5/driver.hpp"

#if H5_VERSION_GE(1, 13, 0)
#include <H5FDdevelop.h>
#endif

#include <algorithm>
#include <array>
#include <limits>
#include <new>

namespace gridwave::hdf5 {
namespace {

struct DriverSettings {
    StagedFile* file;
};

struct DriverFile : H5FD_t {
    StagedFile* file;
};

StagedFile& staged(const H5FD_t* opened) { return *static_cast<const DriverFile*>(opened)->file; }

StagedFile::Part part_of(H5FD_mem_t type) {
    switch (type) {
        case H5FD_MEM_DRAW:
        case H5FD_MEM_GHEAP:
            return StagedFile::Part::data;
        case H5FD_MEM_SUPER:
            return StagedFile::Part::superblock;
        case H5FD_MEM_OHDR:
            return StagedFile::Part::header;
        default:
            return StagedFile::Part::index;
    }
}

void set_file_operations(H5FD_class_t& driver) {
    driver.open = [](const char*, unsigned, hid_t access, haddr_t) -> H5FD_t* {
        const auto* settings = static_cast<const DriverSettings*>(H5Pget_driver_info(access));
        return new (std::nothrow) DriverFile{{}, settings->file};
    };
    driver.close = [](H5FD_t* opened) {
        delete static_cast<DriverFile*>(opened);
        return herr_t{0};
    };
    driver.query = [](const H5FD_t*, unsigned long* features) {
        // Not the metadata accumulator, which would hide what each write holds.
        *features = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_AGGREGATE_SMALLDATA;
        return herr_t{0};
    };
    driver.get_eoa = [](const H5FD_t* opened, H5FD_mem_t) -> haddr_t {
        return staged(opened).size();
    };
    driver.get_eof = driver.get_eoa;
    driver.set_eoa = [](H5FD_t* opened, H5FD_mem_t, haddr_t size) {
        staged(opened).resize(size);
        return herr_t{0};
    };
    driver.read = [](H5FD_t* opened, H5FD_mem_t, hid_t, haddr_t offset, size_t size, void* bytes) {
        staged(opened).read(offset, {static_cast<char*>(bytes), size});
        return herr_t{0};
    };
    driver.write = [](H5FD_t* opened, H5FD_mem_t type, hid_t, haddr_t offset, size_t size,
                      const void* bytes) {
        staged(opened).write(part_of(type), offset, {static_cast<const char*>(bytes), size});
        return herr_t{0};
    };
}

hid_t register_driver() {
    H5FD_class_t driver{};
#if H5_VERSION_GE(1, 13, 2)
    driver.version = H5FD_CLASS_VERSION;
    driver.value = H5_VFD_RESERVED;  // the first of the numbers for private use
#endif
    driver.name = "gridwave";
    driver.maxaddr = std::numeric_limits<std::int64_t>::max();
    driver.fc_degree = H5F_CLOSE_WEAK;
    driver.fapl_size = sizeof(DriverSettings);
    const std::array<H5FD_mem_t, H5FD_MEM_NTYPES> data_apart_from_metadata = H5FD_FLMAP_DICHOTOMY;
    std::ranges::copy(data_apart_from_metadata, std::begin(driver.fl_map));
    set_file_operations(driver);
    return check(H5FDregister(&driver));
}

}  // namespace

Handle access_through(StagedFile& file) {
    static const hid_t driver = register_driver();
    Handle access(H5Pcreate(H5P_FILE_ACCESS));
    const DriverSettings settings{&file};
    check(H5Pset_driver(access, driver, &settings));
    return access;
}

}  // namespace gridwave::hdf5
