#include "tools/results/readers/comtrade_samples.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>

#include "engine/error.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

using DataFormat = ComtradeConfiguration::Format;

/// 99999 marks a gap, and in 1991 999999, unless the channel's stated range goes beyond it.
bool marks_gap(double code, const ComtradeConfiguration::Analog& channel) {
    return (code == 99'999 || code == 999'999) && code >= channel.largest_code;
}

ComtradeSamples read_text_samples(const RecordPart& data, const ComtradeConfiguration& record) {
    if (data.bytes.find(std::string_view("\0\0\0", 3)) != std::string::npos) {
        throw InputError(data.file +
                         ": the data are binary, but the record says that they are ASCII");
    }
    const std::string text = decode_text(data.bytes, data.file);
    const std::size_t width = record.analog.size() + record.digital.size();
    const auto codes = std::make_shared<std::vector<double>>();
    ComtradeSamples samples{data.file};
    std::vector<std::string_view> fields;
    std::string_view rest = std::string_view(text).substr(0, text.find('\x1A'));
    for (int line = data.first_line; !rest.empty(); ++line) {
        split_fields(take_line(rest), fields);
        if (std::ranges::all_of(fields, &std::string_view::empty)) continue;
        const auto fault = [&](const std::string& cause) {
            return InputError(Location::in(data.file, line), cause);
        };
        const auto number = [&](std::string_view field) {
            const auto value =
                field.empty() || same_word(field, "nan") ? missing_sample : parse_number(field);
            if (!value) throw fault(fmt::format("'{:.40}' is not a number", field));
            return *value;
        };
        while (fields.size() > width + 2 && fields.back().empty()) fields.pop_back();
        if (fields.size() != width + 2) {
            throw fault(
                fmt::format("this sample has {} fields, but its number, its time stamp and "
                            "{} channels make {}",
                            fields.size(), width, width + 2));
        }
        if (codes->size() > max_waveform_cells) throw fault("the record has too many samples");
        if (std::isnan(number(fields[0]))) throw fault("this sample has no number");
        samples.stamps.push_back(number(fields[1]));
        for (std::size_t k = 0; k < width; ++k) {
            const double code = number(fields[k + 2]);
            const bool is_analog = k < record.analog.size();
            if (!is_analog && code != 0 && code != 1 && !std::isnan(code)) {
                throw fault(fmt::format("the status channel '{}' is {}; it must be 0 or 1",
                                        record.digital[k - record.analog.size()].name, code));
            }
            codes->push_back(is_analog && marks_gap(code, record.analog[k]) ? missing_sample
                                                                            : code);
        }
    }
    samples.code = [codes, width](std::size_t channel, std::size_t sample) {
        return (*codes)[sample * width + channel];
    };
    return samples;
}

/// Each sample has its number, its stamp, the analog codes, and the status bits in words of 16.
class BinarySamples {
public:
    BinarySamples(std::string bytes, const ComtradeConfiguration& record)
        : bytes_(std::move(bytes)),
          format_(record.format),
          analog_(record.analog.size()),
          status_start_(8 + analog_ * (format_ == DataFormat::binary ? 2 : 4)),
          sample_bytes_(status_start_ + (record.digital.size() + 15) / 16 * 2) {}

    [[nodiscard]] std::size_t sample_bytes() const { return sample_bytes_; }
    [[nodiscard]] std::size_t size() const { return bytes_.size() / sample_bytes_; }
    [[nodiscard]] bool follows_on(std::size_t sample) const {
        return sample == 0 || word(sample, 0, 4) == word(sample - 1, 0, 4) + 1;
    }

    [[nodiscard]] double stamp(std::size_t sample) const {
        const std::uint32_t stamp = word(sample, 4, 4);
        return stamp == 0xFFFF'FFFF ? missing_sample : stamp;
    }

    /// The most negative code of each type marks a gap.
    [[nodiscard]] double code(std::size_t channel, std::size_t sample) const {
        if (channel >= analog_) {
            const std::size_t bit = channel - analog_;
            return word(sample, status_start_ + bit / 8, 1) >> (bit % 8) & 1;
        }
        if (format_ == DataFormat::binary) {
            const std::uint32_t bits = word(sample, 8 + 2 * channel, 2);
            return bits == 0x8000 ? missing_sample : static_cast<std::int16_t>(bits);
        }
        const std::uint32_t bits = word(sample, 8 + 4 * channel, 4);
        if (format_ == DataFormat::binary32) {
            return bits == 0x8000'0000 ? missing_sample : static_cast<std::int32_t>(bits);
        }
        const auto value = std::bit_cast<float>(bits);
        return value == std::numeric_limits<float>::lowest() ? missing_sample : value;
    }

private:
    [[nodiscard]] std::uint32_t word(std::size_t sample, std::size_t start,
                                     std::size_t size) const {
        std::uint32_t value = 0;
        for (std::size_t k = size; k-- > 0;) {
            value =
                value << 8 | static_cast<unsigned char>(bytes_[sample * sample_bytes_ + start + k]);
        }
        return value;
    }

    std::string bytes_;
    DataFormat format_;
    std::size_t analog_, status_start_, sample_bytes_;
};

ComtradeSamples read_binary_samples(RecordPart data, const ComtradeConfiguration& record,
                                    const std::string& file) {
    const std::size_t size = data.bytes.size();
    const auto binary = std::make_shared<const BinarySamples>(std::move(data.bytes), record);
    // Not every recorder numbers its samples, so only both signs together prove a wrong layout.
    if (binary->size() > 1 && !binary->follows_on(1) && binary->size() != record.samples()) {
        throw InputError(fmt::format(
            "{}: its {} bytes are not {} samples of {} bytes; check the channels and the type of "
            "the data in {}",
            data.file, size, record.samples(), binary->sample_bytes(), file));
    }
    ComtradeSamples samples{data.file};
    // What lies beyond the stated end is padding, unless its numbers go on.
    for (std::size_t k = 0; k < binary->size() && (k < record.samples() || binary->follows_on(k));
         ++k) {
        samples.stamps.push_back(binary->stamp(k));
    }
    samples.code = [binary](std::size_t channel, std::size_t sample) {
        return binary->code(channel, sample);
    };
    return samples;
}

}  // namespace

ComtradeSamples read_comtrade_samples(RecordPart data, const ComtradeConfiguration& record,
                                      const std::string& file) {
    ComtradeSamples samples = record.format == DataFormat::ascii
                                  ? read_text_samples(data, record)
                                  : read_binary_samples(std::move(data), record, file);
    if (samples.stamps.empty()) throw InputError(samples.file + ": the record has no samples");
    if (samples.stamps.size() < record.samples()) {
        throw InputError(Location::in(file, record.count_line),
                         fmt::format("this line promises {} samples, but {} holds only {}; the "
                                     "record is cut short",
                                     record.samples(), samples.file, samples.stamps.size()));
    }
    return samples;
}

}  // namespace gridwave
