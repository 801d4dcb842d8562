#pragma once

#include <memory>
#include <stdexcept>
#include <string>

namespace gridwave {

/// A place in a user's file. Lines and columns count from 1; 0 means unknown.
struct Location {
    std::shared_ptr<const std::string> file;
    int line = 0;
    int column = 0;

    static Location in(std::string file, int line = 0, int column = 0);
    /// "file:line:column: message", without the parts that are unknown.
    [[nodiscard]] std::string prefix(const std::string& message) const;
};

/// Every failure that a user can cause. The subclass decides the program's exit status.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
    Error(const Location& where, const std::string& message)
        : std::runtime_error(where.prefix(message)) {}
    /// For a remedy that another layer may want to replace.
    Error(const Location& where, const std::string& cause, const std::string& remedy)
        : std::runtime_error(where.prefix(cause) + remedy), remedy_length_(remedy.size()) {}

    /// The message up to its remedy.
    [[nodiscard]] std::string cause() const {
        const std::string message = what();
        return message.substr(0, message.size() - remedy_length_);
    }

private:
    std::size_t remedy_length_ = 0;
};

/// A mistake in a file or an argument.
class InputError : public Error {
public:
    using Error::Error;
};

/// No steady state, or a run that diverged.
class SolveError : public Error {
public:
    using Error::Error;
};

/// A failed read or write.
class FileError : public Error {
public:
    using Error::Error;
};

}  // namespace gridwave
