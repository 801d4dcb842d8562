#pragma once

#include <chrono>
#include <string>

namespace gridwave::cli {

/// A bar on standard error, if that is a terminal and the work takes long enough to need one.
class ProgressBar {
public:
    ProgressBar();
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar() { clear(); }

    /// Adds the time left at the pace so far, and fits the terminal's width.
    void show(double share, const std::string& text);
    /// Frees the line for a message.
    void clear();

private:
    bool on_terminal_;
    bool drawn_ = false;
    std::chrono::steady_clock::time_point next_drawing_, began_;
    double first_share_ = 0;
    double last_share_ = 2;  ///< above any share until the first report
};

/// While it lives, Ctrl-C, SIGTERM and SIGHUP only ask the work to stop.
class StopRequest {
public:
    StopRequest();
    StopRequest(const StopRequest&) = delete;
    StopRequest& operator=(const StopRequest&) = delete;
    ~StopRequest();

    [[nodiscard]] static bool made();
    /// The exit status that a shell gives to a process which the signal ended.
    [[nodiscard]] static int exit_status();
};

}  // namespace gridwave::cli
