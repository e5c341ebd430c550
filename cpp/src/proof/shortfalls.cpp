#include "model/reach.hpp"
#include "proof/infeasibility.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

class Prover {
  public:
    explicit Prover(const Problem& problem)
        : p_(problem), low_(problem.low), high_(problem.high),
          margin_(1e-5 + 2e-6 * static_cast<double>(problem.plants)) {}

    std::vector<Reason> run() && {
        for (std::size_t i = 0; i < p_.plants; ++i) check_plant(i);
        for (std::size_t j = 0; j < p_.hydros; ++j) check_reservoir(j);
        if (reasons_.empty() && !p_.has_fast_path) reasons_ = find_unreachable_rows(p_);
        if (!reasons_.empty()) return std::move(reasons_);
        for (std::size_t t = 0; t < p_.periods; ++t) check_period(t);
        if (!reasons_.empty()) return std::move(reasons_);
        for (std::size_t t = 1; t < p_.periods; ++t) check_change(t);
        return std::move(reasons_);
    }

  private:
    void add(const char* kind, std::size_t period, std::vector<std::string> plants,
             double shortfall, const std::string& text) {
        reasons_.push_back({kind, period + 1, std::move(plants), shortfall,
                            "period " + std::to_string(period + 1) + ": " + text});
    }

    template <class Test>
    std::vector<std::string> plants_where(std::size_t period, const Test& test) const {
        std::vector<std::string> names;
        for (std::size_t i = 0; i < p_.plants; ++i)
            if (test(p_.at(period, i))) names.push_back(p_.names[i]);
        return names;
    }

    void check_plant(std::size_t i) {
        for (std::size_t t = 0; t < p_.periods; ++t) {
            const std::size_t cell = p_.at(t, i);
            const double miss = -p_.limits(cell).width();
            if (miss <= margin_ * static_cast<double>(p_.periods)) continue;
            const bool zoned = p_.zones[i].trim({p_.p_min[cell], p_.p_max[cell]}).width() < 0;
            add(zoned ? "capacity" : "ramp", t, {p_.names[i]}, miss,
                p_.names[i] + " must give at least " + rounded(p_.low[cell], miss) +
                    " MW and at most " + rounded(p_.high[cell], miss) + ", given its limits" +
                    (p_.zones[i].empty() ? "" : ", zones") + " and ramps");
            return;
        }
    }

    void check_reservoir(std::size_t j) {
        const Reservoir& r = p_.reservoirs[j];
        const std::string& name = p_.names[p_.thermals + j];
        for (std::size_t t = 0; t < p_.periods; ++t) {
            const double miss = -p_.limits(p_.at(t, p_.discharge(j))).width();
            if (miss <= margin_) continue;
            add("water", t, {name}, miss, name + " has no discharge outside its prohibited ranges");
            return;
        }
        const StorageReach reach = storage_reach(p_, j);
        if (const std::size_t t = reach.storage.size(); t < p_.periods) {
            const Interval limits = r.storage_limits(t);
            const bool dry = reach.failing.high < limits.low;
            const double needed = dry ? limits.low : limits.high,
                         held = dry ? reach.failing.high : reach.failing.low;
            const double miss = std::abs(needed - held);
            add("water", t, {name}, miss,
                name + "'s storage must be " + (dry ? "at least " : "at most ") +
                    rounded(needed, miss) + ", but is " + (dry ? "at most " : "at least ") +
                    rounded(held, miss) +
                    (dry ? " even at the least discharge" : " even at full discharge and spill") +
                    ": " + rounded(miss, miss) + (dry ? " too little" : " too much") + " water");
            return;
        }
        if (r.can_stop) return;
        Interval start{r.storage_initial, r.storage_initial};
        for (std::size_t t = 0; t < p_.periods; start = reach.storage[t++]) {
            const Interval head = p_.head_at_start ? start : reach.storage[t];
            const Interval discharge = p_.limits(p_.at(t, p_.discharge(j)));
            const Interval power = r.power.range(head, discharge);
            const Interval open = power.meet(r.limits[t].output);
            if (const double miss = -open.width(); miss > margin_ + 1e-5 * std::abs(power.high)) {
                add("water", t, {name}, miss,
                    name + " must give at least " + rounded(open.low, miss) + " MW and at most " +
                        rounded(open.high, miss) + ", given its limits and its water");
                return;
            }
            low_[p_.at(t, p_.thermals + j)] = std::min(open.low, open.high);
            high_[p_.at(t, p_.thermals + j)] = std::max(open.low, open.high);
        }
    }

    /// What one more MW of a plant can deliver net of loss, anywhere in the limits of some periods.
    [[nodiscard]] Interval gain(std::size_t plant, std::size_t first, std::size_t last) const {
        Interval gain{1 - p_.loss.linear(plant), 1 - p_.loss.linear(plant)};
        for (const auto& [k, b] : p_.loss.row(plant)) {
            const double least = 2 * b * std::min(low_[p_.at(first, k)], low_[p_.at(last, k)]);
            const double most = 2 * b * std::max(high_[p_.at(first, k)], high_[p_.at(last, k)]);
            gain = {gain.low - std::max(least, most), gain.high - std::min(least, most)};
        }
        return gain;
    }

    void check_period(std::size_t t) {
        const std::size_t row = p_.at(t, 0);
        Interval output{0, 0};
        double allowance = 0, least_gain = unlimited;
        for (std::size_t i = 0; i < p_.plants; ++i) {
            output = {output.low + low_[row + i], output.high + high_[row + i]};
            least_gain = std::min(least_gain, gain(i, t, t).low);
            allowance += std::max(-gain(i, t, t).low, 0.0) * (high_[row + i] - low_[row + i]);
        }
        const Interval need{p_.load[t] + p_.loss.value(&low_[row]),
                            p_.load[t] + p_.loss.value(&high_[row])};
        const bool lossy = need.high != p_.load[t];
        const double margin = margin_ + 1e-7 * output.high;
        const auto is_free = [&](std::size_t cell) { return !p_.has_storage[cell - row]; };

        if (const double miss = need.high - output.high - allowance; miss > margin) {
            const auto slowed = plants_where(
                t, [&](std::size_t c) { return is_free(c) && p_.high[c] < p_.p_max[c]; });
            const auto off = plants_where(t, [&](std::size_t c) { return p_.online[c] == 0; });
            double withheld = 0;
            for (std::size_t c = row; c < row + p_.plants; ++c)
                withheld += is_free(c) ? p_.p_max[c] - p_.high[c] : 0;
            add(withheld >= miss ? "ramp" : "capacity", t,
                withheld >= miss ? slowed
                                 : plants_where(t, [&](std::size_t c) { return high_[c] > 0; }),
                miss,
                (lossy ? "load and loss need " : "the load needs ") + rounded(need.high, miss) +
                    " MW, at most " + rounded(output.high + allowance, miss) + " are available" +
                    (slowed.empty() ? "" : "; ramps or zones hold back " + listed(slowed)) +
                    (off.empty() ? "" : "; offline: " + listed(off)));
        } else if (const double surplus = output.low - need.low - allowance; surplus > margin) {
            const auto running = plants_where(t, [&](std::size_t c) { return low_[c] > 0; });
            const auto slowed = plants_where(
                t, [&](std::size_t c) { return is_free(c) && p_.low[c] > p_.p_min[c]; });
            add("minimum_output", t, running, surplus,
                (lossy ? "load and loss take " : "the load takes ") + rounded(need.low, surplus) +
                    " MW, but the minimum output of " + listed(running) + " is " +
                    rounded(output.low - allowance, surplus) +
                    (slowed.empty() ? "" : "; ramps or zones hold up " + listed(slowed)));
        } else if (p_.reserve[t] > 0) {
            // Each MW of reserve beyond what full output leaves takes a MW from the output.
            double most = p_.headroom(low_, t);
            if (least_gain > 0)
                most = std::min(most, p_.headroom(high_, t) +
                                          (output.high - need.high + margin) / least_gain);
            const auto units = plants_where(
                t, [&](std::size_t c) { return c - row < p_.thermals && p_.online[c] > 0; });
            if (const double lack = p_.reserve[t] - most; lack > margin)
                add("reserve", t, units, lack,
                    "the reserve must be " + rounded(p_.reserve[t], lack) + " MW, but " +
                        (units.empty() ? "no thermal unit is online"
                                       : listed(units) + " can hold at most " +
                                             rounded(most, lack) + " while the load is met"));
        }
    }

    void check_change(std::size_t t) {
        const double change = p_.load[t] - p_.load[t - 1], side = change >= 0 ? 1 : -1;
        double most = 0;
        std::vector<std::string> slow;
        for (std::size_t i = 0; i < p_.plants; ++i) {
            const std::size_t now = p_.at(t, i), before = now - p_.width;
            const Interval open{low_[now] - high_[before], high_[now] - low_[before]};
            const Interval move = open.meet({-p_.fall[now], p_.rise[now]}),
                           gains = gain(i, t - 1, t);
            most += std::max({side * move.low * gains.low, side * move.low * gains.high,
                              side * move.high * gains.low, side * move.high * gains.high});
            if (side > 0 ? move.high < open.high : move.low > open.low) slow.push_back(p_.names[i]);
        }
        if (const double miss = std::abs(change) - most; miss > 2 * margin_ + 1e-7 * p_.load[t])
            add("ramp", t, slow, miss,
                std::string("the load ") + (side > 0 ? "rises" : "falls") + " by " +
                    rounded(std::abs(change), miss) + " MW, but the ramps of " + listed(slow) +
                    " let the supply follow by at most " + rounded(most, miss));
    }

    const Problem& p_;
    Grid low_, high_; ///< With hydro output narrowed to what its water allows.
    double margin_;   ///< What the tolerances of many constraints could add up to.
    std::vector<Reason> reasons_;
};

} // namespace

std::vector<Reason> find_shortfalls(const Problem& problem) { return Prover(problem).run(); }

} // namespace gdmocde::detail
