#include "repair/load_balance.hpp"

#include "model/candidate.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

constexpr double balanced = 1e-9;

} // namespace

LoadBalance::LoadBalance(const Problem& problem, const Options& options, const Kernels& kernels)
    : problem_(problem), options_(options), kernels_(kernels), loss_(problem.loss.table()),
      low_(padded(problem.plants)), high_(low_.size()), marginal_(low_.size()),
      movable_(problem.plants + 1) {
    for (std::size_t i = 0; i < problem.thermals; ++i)
        if (!problem.zones[i].empty()) zoned_.push_back(i);
    for (std::size_t i = 0; i < problem.plants; ++i)
        if (problem.has_storage[i]) held_.push_back(i);
    windows_can_close_ = !zoned_.empty();
    for (std::size_t cell = 0; cell < problem.size(); ++cell)
        windows_can_close_ |= problem.low[cell] > problem.high[cell];
    for (std::size_t t = 0; t < problem.periods; ++t) {
        double sharing = 0;
        for (std::size_t i = 0; i < problem.plants; ++i)
            if (!problem.has_storage[i] && problem.limits(problem.at(t, i)).width() > 0) ++sharing;
        share_.push_back(1 / std::max(sharing, 1.0));
    }
}

double LoadBalance::repair(Grid& x, Random& random) {
    const Problem& p = problem_;
    double violation = 0;
    for (std::size_t t = 0; t < p.periods; ++t) {
        const std::size_t row = p.at(t, 0);
        double* output = &x[row];
        kernels_.window(low_.size(), p.row_before(x, t), &p.rise[row], &p.fall[row], &p.low[row],
                        &p.high[row], low_.data(), high_.data());
        for (const std::size_t i : held_) low_[i] = high_[i] = output[i];
        if (windows_can_close_)
            for (std::size_t i = 0; i < p.plants; ++i)
                violation += violation_of(low_[i] - high_[i]);

        double gap = close(t, output, random);
        if (p.has_reserve) {
            if (const double shortfall = p.reserve[t] - p.headroom(x, t); shortfall > balanced) {
                free_reserve(t, output, shortfall, random);
                gap = close(t, output, random);
                violation += violation_of(p.reserve[t] - p.headroom(x, t));
            }
        }
        violation += violation_of(std::abs(gap));
        for (const std::size_t i : zoned_)
            if (p.online[row + i] > 0) violation += violation_of(p.zones[i].depth(output[i]));
    }
    return violation;
}

inline double LoadBalance::allowed(std::size_t period, std::size_t plant, double output) const {
    const Interval window{low_[plant], high_[plant]};
    output = window.clamp(output);
    if (zoned_.empty() || problem_.online[problem_.at(period, plant)] == 0) return output;
    return problem_.zones[plant].escape(output, window);
}

inline double LoadBalance::shift_all(std::size_t period, double* output, double shift) {
    kernels_.shift(low_.size(), shift, low_.data(), high_.data(), output);
    for (const std::size_t i : zoned_) output[i] = allowed(period, i, output[i]);
    return problem_.load[period] - kernels_.delivered(loss_, output, marginal_.data());
}

double LoadBalance::close(std::size_t period, double* output, Random& random) {
    double gap = shift_all(period, output, 0);
    for (std::int64_t coarse = 0; coarse < options_.coarse_steps && std::abs(gap) > balanced;
         ++coarse) {
        gap = shift_all(period, output, gap * share_[period]); // Equation 34.

        // Equation 35, solved with the loss that the change itself causes.
        for (std::int64_t fine = 0; fine < options_.fine_steps && std::abs(gap) > balanced;
             ++fine) {
            const std::size_t count = list_movable(output, gap);
            if (count == 0) return gap;
            const std::size_t i = movable_[random.below(count)];
            const double marginal = fine == 0 ? marginal_[i] : problem_.loss.marginal(i, output);
            const double diagonal = problem_.loss.diagonal(i);
            const double moved =
                allowed(period, i, output[i] + output_change(gap, marginal, diagonal));
            const double change = moved - output[i];
            output[i] = moved;
            gap -= change * (1 - marginal - diagonal * change);
        }
    }
    return gap;
}

inline std::size_t LoadBalance::list_movable(const double* output, double gap) {
    const double* limit = gap > 0 ? high_.data() : low_.data();
    std::size_t* list = movable_.data();
    std::size_t count = 0;
    for (std::size_t i = 0, plants = problem_.plants; i < plants; ++i) {
        list[count] = i;
        count += static_cast<std::size_t>(std::abs(limit[i] - output[i]) > 0);
    }
    return count;
}

void LoadBalance::free_reserve(std::size_t period, double* output, double shortfall,
                               Random& random) {
    // Only output above a unit's knee takes from its reserve. Lower that, and let none rise into
    // it.
    const std::size_t first = random.below(problem_.thermals);
    for (std::size_t k = 0; k < problem_.thermals; ++k) {
        const std::size_t i = (first + k) % problem_.thermals;
        const double knee = problem_.p_max[problem_.at(period, i)] - problem_.reserve_rate[i];
        const double cut = std::min(output[i] - std::max(knee, low_[i]), shortfall);
        if (cut > 0) {
            output[i] -= cut;
            shortfall -= cut;
        }
        high_[i] = std::min(high_[i], std::max(knee, output[i]));
    }
}

} // namespace gdmocde::detail
