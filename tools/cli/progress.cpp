#include "tools/cli/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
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

}  // namespace

ProgressBar::ProgressBar()
    : on_terminal_(isatty(STDERR_FILENO) != 0),
      next_drawing_(std::chrono::steady_clock::now() + between_drawings) {}

void ProgressBar::show(double share, const std::string& text) {
    const auto now = std::chrono::steady_clock::now();
    if (!on_terminal_ || now < next_drawing_) return;
    next_drawing_ = now + between_drawings;
    constexpr int width = 30;
    const std::string done(static_cast<std::size_t>(std::clamp(share, 0.0, 1.0) * width), '#');
    fmt::print(stderr, "\r[{:<{}}] {:3.0f}%  {}\x1b[K", done, width, 100 * share, text);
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
