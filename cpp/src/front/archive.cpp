#include "front/archive.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// Differences below this share are rounding, which another evaluator could turn around.
constexpr double evaluation_rounding = 1e-10;

bool clearly_below(double a, double b) { return a < b - evaluation_rounding * std::abs(b); }

} // namespace

Archive::Archive(std::size_t capacity, Spread spread)
    : capacity_(std::max<std::size_t>(capacity, 2)), spread_(spread), slots_(capacity_ + 1) {
    order_.reserve(slots_.size());
    for (std::size_t slot = 0; slot < slots_.size(); ++slot) free_.push_back(slot);
}

void Archive::reserve(std::size_t cells) {
    for (Candidate& slot : slots_) slot.x.reserve(cells);
    closest_.x.reserve(cells);
}

void Archive::admit_only_tuned(const std::vector<bool>& stays) {
    if (std::find(stays.begin(), stays.end(), true) == stays.end()) return;
    std::size_t kept = 0;
    for (std::size_t rank = 0; rank < stays.size(); ++rank) {
        if (stays[rank])
            order_[kept++] = order_[rank];
        else
            free_.push_back(order_[rank]);
    }
    order_.resize(kept);
    only_tuned_ = true;
}

bool Archive::offer(const Candidate& candidate) {
    if (!candidate.feasible()) {
        const bool is_closest =
            closest_.x.empty() || candidate.total_violation() < closest_.total_violation();
        if (empty() && is_closest) closest_ = candidate;
        return false;
    }
    const auto covers = [](const Candidate& a, const Candidate& b) {
        return !clearly_below(b.cost, a.cost) && !clearly_below(b.emission, a.emission);
    };
    for (const std::size_t slot : order_)
        if (covers(slots_[slot], candidate)) return false;
    const auto is_displaced = [&](std::size_t slot) { return covers(candidate, slots_[slot]); };
    if (only_tuned_ && !candidate.is_tuned() &&
        std::none_of(order_.begin(), order_.end(), is_displaced))
        return false;

    std::size_t kept = 0, rank = 0;
    for (const std::size_t slot : order_) {
        if (covers(candidate, slots_[slot])) {
            free_.push_back(slot);
            continue;
        }
        order_[kept++] = slot;
        if (slots_[slot].cost < candidate.cost) rank = kept;
    }
    order_.resize(kept);

    const std::size_t slot = free_.back();
    free_.pop_back();
    slots_[slot].cost = candidate.cost;
    slots_[slot].emission = candidate.emission;
    order_.insert(order_.begin() + static_cast<std::ptrdiff_t>(rank), slot);
    if (size() > capacity_) {
        const std::size_t leaver = least_needed();
        free_.push_back(order_[leaver]);
        order_.erase(order_.begin() + static_cast<std::ptrdiff_t>(leaver));
        if (leaver == rank) return false;
    }
    slots_[slot] = candidate;
    assert(std::is_sorted(order_.begin(), order_.end(), [&](std::size_t a, std::size_t b) {
        return slots_[a].cost < slots_[b].cost || slots_[a].emission > slots_[b].emission;
    }));
    return true;
}

std::size_t Archive::least_needed() const {
    const double cost_range = cleanest().cost - cheapest().cost;
    const double emission_range = cheapest().emission - cleanest().emission;
    std::size_t answer = 0;
    for (std::size_t rank = 1; score_ && rank < size(); ++rank)
        if (score_((*this)[rank].totals()) < score_((*this)[answer].totals())) answer = rank;
    std::size_t leaver = 1;
    double least = unlimited;
    for (std::size_t rank = 1; rank + 1 < size(); ++rank) {
        const Candidate &left = (*this)[rank - 1], &self = (*this)[rank],
                        &right = (*this)[rank + 1];
        const double need = spread_ == Spread::crowding
                                ? (right.cost - left.cost) * emission_range +
                                      (left.emission - right.emission) * cost_range
                                : (right.cost - self.cost) * (left.emission - self.emission);
        if (need < least && rank != answer) {
            least = need;
            leaver = rank;
        }
    }
    return leaver;
}

double Archive::hole(std::size_t rank) const {
    const auto area = [](const Candidate& left, const Candidate& right) {
        return (right.cost - left.cost) * (left.emission - right.emission);
    };
    return area((*this)[rank], (*this)[rank + 1]) / area(cheapest(), cleanest());
}

double Archive::uncovered() const {
    double sum = 0;
    for (std::size_t rank = 0; rank + 1 < size(); ++rank) sum += hole(rank);
    return sum;
}

std::size_t Archive::best_rank(Weights weights) const {
    std::size_t best = 0;
    for (std::size_t rank = 1; rank < size(); ++rank)
        if ((*this)[rank].score(weights) < (*this)[best].score(weights)) best = rank;
    return best;
}

} // namespace gdmocde::detail
