#include "tools/cli/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <csignal>

namespace gridwave::cli {
namespace {

constexpr std::chrono::milliseconds between_drawings{100};
std::atomic<int> stopping_signal = 0;

void handle_stop_signals(void (*handler)(int)) {
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        // Under nohup the hang-up stays ignored.
        if (std::signal(number, handler) == SIG_IGN && number == SIGHUP)
            std::signal(number, SIG_IGN);
    }
}

/// It is asked each time, since a window may be resized.
int terminal_columns() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string time_left(double seconds) {
    const auto left = std::llround(std::ceil(std::min(seconds, 1e9)));
    return fmt::format("  {}:{:02}:{:02} left", left / 3600, left / 60 % 60, left % 60);
}

/// A line that wraps cannot be drawn over. The bar shrinks first, then the text goes, then the bar.
std::string progress_line(double share, const std::string& text, const std::string& left,
                          int room) {
    constexpr int widest_bar = 30, narrowest_bar = 10, brackets = 3;
    const std::string percent = fmt::format("{:3.0f}%", 100 * share);
    for (const std::string& words : {percent + "  " + text + left, percent + left}) {
        const int width = std::min(widest_bar, room - brackets - static_cast<int>(words.size()));
        if (width < narrowest_bar) continue;
        const std::string done(static_cast<std::size_t>(share * width), '#');
        return fmt::format("[{:<{}}] {}", done, width, words);
    }
    return (percent + left).substr(0, static_cast<std::size_t>(room));
}

}  // namespace

ProgressBar::ProgressBar()
    : on_terminal_(isatty(STDERR_FILENO) != 0),
      next_drawing_(std::chrono::steady_clock::now() + between_drawings) {}

void ProgressBar::show(double share, const std::string& text) {
    const auto now = std::chrono::steady_clock::now();
    share = std::clamp(share, 0.0, 1.0);
    // The pace is that since the first report: a sweep may resume, and a second stage starts anew.
    if (share < last_share_) {
        began_ = now;
        first_share_ = share;
    }
    last_share_ = share;
    if (!on_terminal_ || now < next_drawing_) return;
    next_drawing_ = now + between_drawings;
    const double seconds = std::chrono::duration<double>(now - began_).count();
    const std::string left =
        share > first_share_ ? time_left(seconds * (1 - share) / (share - first_share_)) : "";
    fmt::print(stderr, "\r{}\x1b[K", progress_line(share, text, left, terminal_columns() - 1));
    drawn_ = true;
}

void ProgressBar::clear() {
    if (drawn_) std::fputs("\r\x1b[K", stderr);
    drawn_ = false;
}

StopRequest::StopRequest() {
    handle_stop_signals([](int number) { stopping_signal = number; });
}

StopRequest::~StopRequest() { handle_stop_signals(SIG_DFL); }

bool StopRequest::made() { return stopping_signal != 0; }

int StopRequest::exit_status() { return 128 + stopping_signal; }

}  // namespace gridwave::cli
