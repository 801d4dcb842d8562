#include "networks/case/libraries.hpp"

#include <fmt/format.h>

#include "components/external/external_controller.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/named_file.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

constexpr std::string_view external_type = "external_controller";

std::string stated_sha256(const YamlNode& entry) {
    const YamlNode* node = entry.find("sha256");
    if (!node || node->is_null()) return {};
    std::string digits = lower_case(read_word(*node, entry.key));
    if (digits.size() != 64 || digits.find_first_not_of("0123456789abcdef") != std::string::npos) {
        reject(node->where, entry.key, "'sha256' must be 64 hexadecimal digits");
    }
    return digits;
}

void require_hash(const std::string& path, std::string_view found, std::string_view wanted) {
    if (wanted.empty() || wanted == found) return;
    throw InputError(fmt::format(
        "'{}' is not the library that 'sha256' stands for: its hash is {}; to use it all the same, "
        "set 'sha256' to null",
        path, found));
}

std::vector<std::string> stated_texts(const YamlNode& entry, const external::Library& library) {
    const YamlNode* parameters = entry.find("parameters");
    std::vector<std::string> texts;
    for (const external::Field& field : library.parameters.strings) {
        const YamlNode* node = parameters ? parameters->find(field.name) : nullptr;
        texts.push_back(node && !node->is_null() ? read_word(*node, entry.key) : field.text);
    }
    return texts;
}

/// `path` holds the keys that lead to `node`, each after a dot.
void anchor_under(YamlNode& node, const std::string& path, const Document& document,
                  std::vector<std::string>& found) {
    for (YamlNode& item : node.items) {
        anchor_under(item, node.is_map() ? path + "." + item.key : path, document, found);
    }
    if (!node.is_scalar() || !path.ends_with(".library") || path.ends_with(".parameters.library") ||
        std::ranges::count(path, '.') < 3) {
        return;
    }
    // What names no file is something else by that name, or is reported where it is needed.
    const std::string file = stated_path(node, document.file, document.included);
    if (std::error_code none; std::filesystem::is_regular_file(file, none)) {
        found.push_back(node.text = file);
    }
}

}  // namespace

std::shared_ptr<const external::Library> Libraries::load(const std::string& path,
                                                         std::filesystem::path file,
                                                         std::string_view sha256) {
    const std::lock_guard lock(mutex_);
    if (const auto known = loaded_.find(path); known != loaded_.end()) {
        require_hash(path, known->second->sha256, sha256);
        return known->second;
    }
    const Pin* pin = pins_ && pins_->contains(path) ? &pins_->at(path) : nullptr;
    if (std::error_code none; pin && exists(pin->copy, none)) file = pin->copy;
    external::LibraryFile read(file);
    if (pins_ && !pin) {
        throw InputError(
            "a study must spell out each library; vary one as in 'NAME.library: [a.so, b.so]'");
    }
    if (pin && pin->sha256 != read.sha256) {
        throw InputError(fmt::format("'{}' has changed since the study hashed it", path));
    }
    require_hash(path, read.sha256, sha256);
    auto library = std::make_shared<const external::Library>(std::move(read), path);
    return loaded_[path] = std::move(library);
}

void require_allowed_code(bool allowed, const Location& where, std::string_view owner,
                          std::string_view library) {
    if (allowed) return;
    reject(where, owner,
           fmt::format("'{}' is a program, which can do all that you can; if you trust it, give "
                       "--allow-code (allow_code=True in Python, Code::allowed in C++)",
                       library));
}

void adopt_library(const YamlNode& entry, Component& component, Case& source) {
    if (component.own_type || component.type->name != external_type) return;
    const YamlNode* file = entry.find("library");
    if (!file || file->is_null()) {
        reject(entry.key_where(), entry.key, "the key 'library' is missing; name its file");
    }
    require_allowed_code(source.libraries != nullptr, file->where, entry.key,
                         read_word(*file, entry.key));
    const std::string path = stated_path(*file, source.file, source.included);
    const std::string sha256 = stated_sha256(entry);
    // A result and its library may have moved together.
    std::filesystem::path found = path;
    const auto beside = std::filesystem::path(source.file).replace_filename(found.filename());
    if (std::error_code none; !sha256.empty() && !exists(found, none) && exists(beside, none)) {
        found = beside;
    }
    std::shared_ptr<const external::Library> library;
    try {
        library = source.libraries->load(path, found, sha256);
    } catch (const InputError& error) {
        reject(file->where, entry.key, error.what());
    }
    if (std::ranges::count(source.included, found.string()) == 0) source.included.push_back(found);
    component.own_type = std::make_shared<const ComponentType>(external_controller_type(
        library, stated_texts(entry, *library), component.name, component.where));
    component.type = component.own_type.get();
}

std::vector<std::string> anchor_libraries(Document& document) {
    std::vector<std::string> found;
    anchor_under(document.root, "", document, found);
    return found;
}

}  // namespace gridwave
