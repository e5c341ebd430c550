#include "nlp/modes.hpp"

#include "model/candidate.hpp"

#include <algorithm>

namespace gdmocde::detail {

std::array<double, 2> mode_distances(const Record& record, std::size_t choice,
                                     const std::vector<double>& x) {
    std::array<double, 2> distances{};
    for (const std::size_t mode : {0, 1}) {
        for (const auto& [variable, limits, decisive] : record.choices[choice][mode])
            if (decisive)
                distances[mode] += std::max(limits.excess(x[variable]), 0.0) *
                                   record.variables[variable].megawatts;
        distances[mode] /= record.typical_power;
    }
    return distances;
}

std::size_t nearest_mode(const Record& record, std::size_t choice, const std::vector<double>& x) {
    const auto [first, second] = mode_distances(record, choice, x);
    return second < first ? 1 : 0;
}

void fix_mode(const Record& record, std::size_t choice, std::size_t mode,
              std::vector<Interval>& boxes) {
    for (const Record::Box& box : record.choices[choice][mode]) {
        const Interval before = boxes[box.variable];
        boxes[box.variable] = {box.limits.clamp(before.low), box.limits.clamp(before.high)};
    }
}

std::vector<std::size_t> fix_clear_modes(const Record& record, const std::vector<double>& x,
                                         std::vector<Interval>& boxes) {
    std::vector<std::size_t> open;
    for (std::size_t choice = 0; choice < record.choices.size(); ++choice) {
        const auto [first, second] = mode_distances(record, choice, x);
        if (std::max(first, second) < in_mode)
            open.push_back(choice);
        else
            fix_mode(record, choice, nearest_mode(record, choice, x), boxes);
    }
    return open;
}

bool breaks_any(const Record& record, const std::vector<std::size_t>& choices,
                const std::vector<double>& x) {
    // The misses of a plant's periods add up in its storage.
    double missed = 0;
    for (const std::size_t choice : choices) {
        const auto [first, second] = mode_distances(record, choice, x);
        missed += std::min(first, second) * record.typical_power;
    }
    return missed > closure / 2;
}

} // namespace gdmocde::detail
