#include "model/convexity.hpp"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// The plants that the loss matrix links to `first`, which it marks as seen.
std::vector<std::size_t> linked_plants(const LossModel& loss, std::size_t first,
                                       std::vector<bool>& seen) {
    std::vector<std::size_t> block{first};
    seen[first] = true;
    for (std::size_t k = 0; k < block.size(); ++k) {
        for (const LossModel::Entry& entry : loss.row(block[k])) {
            if (seen[entry.plant]) continue;
            seen[entry.plant] = true;
            block.push_back(entry.plant);
        }
    }
    return block;
}

/// A shift of the diagonal that a Cholesky factorisation shows to be enough, and at most twice
/// what is needed. `enough` is known to be so.
double definite_shift(const LossModel& loss, const std::vector<std::size_t>& block, double enough) {
    const auto size = static_cast<Eigen::Index>(block.size());
    Eigen::MatrixXd matrix(size, size);
    for (Eigen::Index a = 0; a < size; ++a)
        for (Eigen::Index b = 0; b < size; ++b)
            matrix(a, b) =
                loss.entry(block[static_cast<std::size_t>(a)], block[static_cast<std::size_t>(b)]);
    const auto suffices = [&](double shift) {
        Eigen::MatrixXd shifted = matrix;
        shifted.diagonal().array() += shift;
        return shifted.llt().info() == Eigen::Success;
    };
    double too_little = 1e-12 * enough;
    if (suffices(too_little)) return too_little;
    while (enough > 1.5 * too_little) {
        const double shift = std::sqrt(enough * too_little);
        (suffices(shift) ? enough : too_little) = shift;
    }
    return enough;
}

} // namespace

std::vector<std::array<double, 2>> loss_bends(const Problem& problem) {
    std::vector<std::array<double, 2>> bends(problem.plants);
    std::vector<bool> seen(problem.plants);
    for (std::size_t first = 0; first < problem.plants; ++first) {
        if (seen[first] || problem.loss.row(first).empty()) continue;
        const std::vector<std::size_t> block = linked_plants(problem.loss, first, seen);
        double largest = 0;
        for (const std::size_t i : block) {
            // Gershgorin's theorem.
            for (const LossModel::Entry& entry : problem.loss.row(i))
                bends[i][1] += std::abs(entry.value);
            largest = std::max(largest, bends[i][1]);
        }
        const double shift = definite_shift(problem.loss, block, largest);
        for (const std::size_t i : block) bends[i][0] = shift;
    }
    return bends;
}

bool is_convex(const Problem& problem, std::size_t unit) {
    Interval range{unlimited, -unlimited};
    for (std::size_t cell = unit; cell < problem.size(); cell += problem.width)
        if (problem.limits(cell).width() > 0) range = range.hull(problem.limits(cell));
    if (range.width() <= 0) return true;
    const Curve& curve = problem.curves[unit];
    bool convex = problem.zones[unit].empty() && !curve.has_fuels();
    for (const Interval knot : curve.breaks()) convex &= range.excess(knot.low) >= 0;
    return convex && curve.has_convex_arcs(range);
}

SurfaceBends surface_bends(const Surface& power, double storage_range, double discharge_range) {
    if (storage_range <= 0 || discharge_range <= 0)
        return {{std::max(power.vv, 0.0), std::max(-power.vv, 0.0)},
                {std::max(power.qq, 0.0), std::max(-power.qq, 0.0)}};
    const double v = storage_range * storage_range, q = discharge_range * discharge_range;
    const double middle = (power.vv * v + power.qq * q) / 2;
    const double radius =
        std::hypot(power.vv * v - middle, power.vq * storage_range * discharge_range / 2);
    const double up = std::max(middle + radius, 0.0), down = std::max(radius - middle, 0.0);
    return {{up / v, down / v}, {up / q, down / q}};
}

} // namespace gdmocde::detail
