#pragma once

#include <gridwave/gridwave.hpp>
#include <system_error>
#include <unordered_map>

#include "engine/memory.hpp"
#include "networks/case/document.hpp"
#include "networks/case/names.hpp"
#include "tools/api/recording.hpp"

// What stands behind the installed header. In this namespace `Case` is the public class, and
// `gridwave::Case` the internal one; likewise `Simulation` and the errors.
namespace gridwave::v1 {

struct Case::Data {
    explicit Data(Document read);

    Document document;
    std::shared_ptr<const gridwave::Case> checked;
    CaseNames names;
};

struct Result::Data {
    explicit Data(std::unique_ptr<const Recording> contents);
    /// Throws InputError if there is no such signal.
    [[nodiscard]] std::size_t place_of(const std::string& name) const;

    std::unique_ptr<const Recording> recording;
    std::unordered_map<std::string, std::size_t> places;
};

struct Access {
    static const std::shared_ptr<const gridwave::Case>& checked(const Case& source) {
        return source.data_->checked;
    }
    static const Document& document(const Case& source) { return source.data_->document; }
    static const CaseNames& names(const Case& source) { return source.data_->names; }
    static Case case_of(Document document) {
        return Case(std::make_shared<const Case::Data>(std::move(document)));
    }
    static Result result_of(std::unique_ptr<const Recording> recording) {
        return Result(std::make_shared<const Result::Data>(std::move(recording)));
    }
};

/// Calls `work`, and turns the internal errors into the public ones.
template <class Work>
auto with_public_errors(const Work& work) {
    try {
        return work();
    } catch (const gridwave::InputError& error) {
        throw InputError(error.what());
    } catch (const gridwave::SolveError& error) {
        throw SolveError(error.what());
    } catch (const gridwave::FileError& error) {
        throw FileError(error.what());
    } catch (const std::system_error& error) {
        throw FileError(explain(error));
    }
}

}  // namespace gridwave::v1
