#include "networks/case/traces.hpp"

#include <fmt/format.h>

#include "networks/case/limits.hpp"
#include "networks/case/named_file.hpp"

namespace gridwave {
namespace {

TraceReader installed_trace_reader = nullptr;

constexpr std::array<std::string_view, 3> phase_lists{"trace.va", "trace.vb", "trace.vc"};
constexpr std::array<std::string_view, 6> file_keys{"trace.a",     "trace.b",    "trace.c",
                                                    "trace.scale", "trace.from", "trace.file"};

class TraceEntry {
public:
    TraceEntry(std::span<const StatedKey> stated, Component& component, Case& source)
        : stated_(stated), component_(component), source_(source) {}

    void read() {
        const bool has_samples =
            std::ranges::any_of(phase_lists, [&](auto key) { return node(key); });
        if (node("trace.file") && !node("trace.time") && !has_samples) {
            take_samples(read_file());
        } else if (std::ranges::any_of(file_keys, [&](auto key) { return node(key); })) {
            refuse(
                "a 'trace' takes either a 'file', with 'a', 'b', 'c', 'scale' and 'from', or the "
                "lists 'time', 'va', 'vb' and 'vc'");
        }
        for (const std::string_view key : file_keys) value(key) = absent;
        check_samples();
        if (source_.settings.start == Start::steady) doubt_first_cycle();
    }

private:
    [[nodiscard]] const YamlNode* node(std::string_view key) const {
        const auto found =
            std::ranges::find(stated_, component_.type->find(key), &StatedKey::parameter);
        return found == stated_.end() ? nullptr : found->node;
    }
    double& value(std::string_view key) { return component_.values[component_.type->find(key)]; }
    NumberList& list(std::string_view key) { return component_.lists[component_.type->find(key)]; }
    [[noreturn]] void refuse(const std::string& message) const {
        reject(node("trace")->key_where(), component_.name, message);
    }
    /// The start needs a whole cycle.
    double end_needed() { return std::max(source_.settings.stop, 1 / value("frequency")); }

    PhaseVoltages read_file() {
        if (installed_trace_reader == nullptr) refuse("this program cannot read a trace's 'file'");
        const YamlNode& file = *node("trace.file");
        read_word(file, component_.name);
        const std::string path = stated_path(file, source_.file, source_.included);
        std::array<std::string, 3> channels;
        for (std::size_t k = 0; k < channels.size(); ++k) {
            if (const YamlNode* name = node(file_keys[k]))
                channels[k] = read_word(*name, component_.name);
        }
        const double peak =
            stored_unit({.kind = Kind::dc_voltage}, base_of(source_, component_)).to_si;
        try {
            PhaseVoltages record = installed_trace_reader(path, channels, peak);
            if (std::ranges::count(source_.included, path) == 0) source_.included.push_back(path);
            std::ranges::move(record.warnings, std::back_inserter(source_.file_warnings));
            return record;
        } catch (const Error& error) {
            reject(file.where, component_.name, error.what());
        }
    }

    void take_samples(const PhaseVoltages& record) {
        constexpr std::ptrdiff_t margin = 3;  // what the cubics at the ends need
        const std::vector<double>& t = record.time;
        if (t.empty()) refuse("its trace has no samples");
        const double zero = given(value("trace.from")) ? value("trace.from") : t.front();
        const double scale = given(value("trace.scale")) ? value("trace.scale") : 1;
        const auto row_at = [&](double time) {
            return std::ranges::lower_bound(t, zero + time) - t.begin();
        };
        const auto first = std::max<std::ptrdiff_t>(row_at(-source_.settings.run_up) - margin, 0);
        const auto last = std::min(row_at(end_needed()) + margin, std::ssize(t));
        if (last - first > limits::trace_samples) {
            refuse(
                fmt::format("the run would play {} samples of its trace, and the limit is {}; "
                            "thin the file, or shorten 'stop'",
                            last - first, limits::trace_samples));
        }
        const auto keep = [&](std::string_view key, const auto& sample) {
            std::vector<double> kept;
            for (std::ptrdiff_t row = first; row < last; ++row) {
                if (row > first && t[row] - zero == t[row - 1] - zero) continue;
                if (!std::isfinite(kept.emplace_back(sample(row))))
                    refuse(fmt::format("its trace lacks a sample at {:g} s; fill the gap", t[row]));
            }
            value(key) = static_cast<double>(kept.size());
            list(key) = std::make_shared<std::vector<double>>(std::move(kept));
        };
        keep("trace.time", [&](std::ptrdiff_t row) { return t[row] - zero; });
        for (std::size_t k = 0; k < phase_lists.size(); ++k)
            keep(phase_lists[k], [&](std::ptrdiff_t row) { return scale * record.phases[k][row]; });
    }

    void check_samples() {
        constexpr double absurd_peak = 10, fewest_in_a_cycle = 8;
        const double count = value("trace.time");
        if (!(count >= 3) ||
            !std::ranges::all_of(phase_lists, [&](auto key) { return value(key) == count; })) {
            refuse(
                "a 'trace' needs a 'file', or the lists 'time', 'va', 'vb' and 'vc', with three "
                "or more samples each and all of one length");
        }
        const std::vector<double>& t = *list("trace.time");
        if (t.front() > 0 || t.back() < end_needed() * (1 - 1e-9)) {
            refuse(
                fmt::format("its trace lasts from {:g} to {:g} s, and the run needs 0 to {:g} s; "
                            "change 'stop' or 'trace.from'",
                            t.front(), t.back(), end_needed()));
        }
        for (std::size_t k = 1; k < t.size(); ++k) {
            if (t[k] <= t[k - 1])
                refuse(fmt::format("'trace.time' must rise, and does not at {:g} s", t[k]));
            if ((t[k] - t[k - 1]) * value("frequency") * fewest_in_a_cycle < 1.001) continue;
            refuse(
                fmt::format("its trace has no sample from {:g} to {:g} s; it needs instantaneous "
                            "phase voltages, at {:g} or more samples a cycle",
                            t[k - 1], t[k], fewest_in_a_cycle));
        }
        for (const std::string_view key : phase_lists) {
            const auto [low, high] = std::ranges::minmax(*list(key));
            if (std::max(-low, high) < absurd_peak) continue;
            refuse(
                fmt::format("its trace reaches {:g} pu; check the bus's base voltage, and give "
                            "the file's channels a unit such as kV, or give 'trace.scale'",
                            std::max(-low, high)));
        }
    }

    /// Swapped channels, secondary volts and another frequency all show in the first cycle.
    void doubt_first_cycle() {
        constexpr double usual_distortion = 0.08, usual_deviation = 0.2;
        const std::vector<double>& t = *list("trace.time");
        const double frequency = value("frequency");
        Complex positive;
        double squares = 0, count = 0;
        for (std::size_t k = 0; k < t.size() && t[k] * frequency < 1; ++k) {
            if (t[k] < 0) continue;
            for (std::size_t phase = 0; phase < phase_lists.size(); ++phase) {
                const double v = (*list(phase_lists[phase]))[k];
                positive += v * phase_axes[phase] * std::polar(2.0 / 3, -two_pi * frequency * t[k]);
                squares += 2.0 / 3 * square(v);
            }
            ++count;
        }
        const double size = abs(positive) / count;
        const double rest = std::sqrt(std::max(squares / count - square(size), 0.0));
        const auto warn = [&](const std::string& text) {
            source_.file_warnings.push_back(
                node("trace")->key_where().prefix(component_.name + ": " + text));
        };
        if (rest > usual_distortion * size) {
            warn(fmt::format(
                "its trace begins with {:.2f} pu of positive sequence at {:g} Hz and {:.2f} pu of "
                "other voltages, so the start is not flat; check the order of its channels, its "
                "'frequency' and 'trace.from'",
                size, frequency, rest));
        } else if (std::abs(size - 1) > usual_deviation) {
            warn(
                fmt::format("its trace begins at {:.3g} pu; check the bus's base voltage, the "
                            "channels' unit and 'trace.scale'",
                            size));
        }
    }

    std::span<const StatedKey> stated_;
    Component& component_;
    Case& source_;
};

}  // namespace

void read_traces_with(TraceReader reader) { installed_trace_reader = reader; }

bool plays_trace(const Component& component) {
    return component.type->name == "source" && component.values[component.type->find("trace")] != 0;
}

bool is_distorted(const Component& component) {
    if (component.type->name != "source") return false;
    const auto value = [&](std::string_view key) {
        return component.values[component.type->find(key)];
    };
    return value("negative") * value("negative.voltage") > 0 ||
           value("harmonics") * value("harmonics.scale") > 0;
}

void read_trace(std::span<const StatedKey> stated, Component& component, Case& source) {
    if (plays_trace(component)) TraceEntry(stated, component, source).read();
}

}  // namespace gridwave
