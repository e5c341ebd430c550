#include "proof/ramp_dp.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A schedule may miss a ramp, and the limits or zones at both its ends, by 1e-6 each.
constexpr double ramp_allowance = 4e-6;
/// Outputs closer than this share of the largest are one node. It covers the rounding of a sum.
constexpr double node_rounding = 1e-12;
/// Beyond this many nodes the dynamic program takes longer than the search that it is to prove.
constexpr double most_nodes = 3000;
/// The most nodes that are spread over a plant's range only to follow its curvature.
constexpr double most_even_nodes = 1000;
/// The slower ramp is divided into up to this many parts, until the faster one is a whole number of
/// them to within the share that follows.
constexpr int most_ramp_parts = 8;
constexpr double ramp_misfit = 0.01;
/// Limits that change by the period become nodes unless there are more than this. They are first
/// rounded outwards to a share of the spacing, so that close ones share a node.
constexpr std::size_t most_limit_nodes = 24;
constexpr double limit_quantum = 1.0 / 4096;

/// A spacing that divides the slower ramp, and of which the faster is nearly a multiple.
double common_spacing(double slower, double faster, double range) {
    if (faster >= range) return slower;
    double best = slower;
    double least_misfit = unlimited;
    for (int parts = 1; parts <= most_ramp_parts && least_misfit > ramp_misfit; ++parts) {
        const double spacing = slower / parts;
        const double misfit = std::ceil(faster / spacing - node_rounding) * spacing / faster - 1;
        if (misfit >= least_misfit) continue;
        least_misfit = misfit;
        best = spacing;
    }
    return best;
}

void sort_and_merge(std::vector<double>& values, double rounding) {
    std::sort(values.begin(), values.end());
    const auto same = [&](double a, double b) { return b - a <= rounding; };
    values.erase(std::unique(values.begin(), values.end(), same), values.end());
}

/// Where the nodes of a plant lie within one spacing.
std::vector<double> node_offsets(const Problem& problem, std::size_t plant, Interval range,
                                 double spacing, double widest_step) {
    const double rounding = node_rounding * (std::abs(range.low) + std::abs(range.high));
    const auto offset = [&](double output) { return std::fmod(output - range.low, spacing); };
    std::vector<double> offsets;
    const double quantum = limit_quantum * spacing;
    for (std::size_t cell = plant; cell < problem.size(); cell += problem.width) {
        const Interval limits = problem.limits(cell);
        if (limits.width() <= 0) continue;
        if (limits.low > range.low)
            offsets.push_back(quantum * std::floor(offset(limits.low) / quantum));
        if (limits.high < range.high)
            offsets.push_back(quantum * std::ceil(offset(limits.high) / quantum));
    }
    sort_and_merge(offsets, rounding);
    if (offsets.size() > most_limit_nodes) {
        offsets.clear();
        widest_step = std::min(widest_step, spacing / most_limit_nodes);
    }

    const auto require = [&](double output) {
        if (range.excess(output) <= 0) offsets.push_back(offset(output));
    };
    require(range.low);
    require(range.high);
    for (const double corner : problem.curves[plant].corners()) require(corner);
    for (const Interval& zone : problem.zones[plant].all()) {
        require(zone.low);
        require(zone.high);
    }
    offsets.push_back(spacing);
    sort_and_merge(offsets, rounding);

    std::vector<double> filled;
    for (std::size_t k = 0; k + 1 < offsets.size(); ++k) {
        const double width = offsets[k + 1] - offsets[k];
        const int steps = std::max(static_cast<int>(std::ceil(width / widest_step)), 1);
        for (int step = 0; step < steps; ++step)
            filled.push_back(offsets[k] + width * step / steps);
    }
    // A range no wider than rounding has had its two ends merged.
    return filled.empty() ? std::vector<double>{0} : filled;
}

} // namespace

RampDp::RampDp(const Problem& problem, std::size_t plant, Weights weights, double tolerance)
    : stages_(problem.periods) {
    for (std::size_t cell = plant; cell < problem.size(); cell += problem.width)
        if (problem.limits(cell).width() > 0)
            range_ = {std::min(range_.low, problem.low[cell]),
                      std::max(range_.high, problem.high[cell])};
    if (range_.width() <= 0) return;
    place_nodes(problem, plant, weights, tolerance);
    value_nodes(problem.curves[plant], problem.zones[plant], weights);

    // A ramp from a fixed output is in the limits already.
    for (std::size_t t = 0; t < problem.periods; ++t) {
        const std::size_t cell = problem.at(t, plant);
        if (problem.limits(cell).width() <= 0) continue;
        Stage& stage = stages_[t];
        stage.first = at_or_below(problem.low[cell]);
        stage.last = at_or_above(problem.high[cell]) + 1;
        const bool has_ramp = std::min(problem.rise[cell], problem.fall[cell]) < unlimited;
        stage.tied = keeps_ramps_ && has_ramp && t > 0 && stages_[t - 1].last > 0;
    }
}

void RampDp::place_nodes(const Problem& problem, std::size_t plant, Weights weights,
                         double tolerance) {
    const double width = range_.width();
    double up = 0;
    double down = 0;
    for (std::size_t cell = plant + problem.width; cell < problem.size(); cell += problem.width) {
        if (std::min(problem.rise[cell], problem.fall[cell]) == unlimited) continue;
        up = std::max(up, problem.rise[cell] + ramp_allowance);
        down = std::max(down, problem.fall[cell] + ramp_allowance);
    }

    // A chord over a step h passes the curve by at most curvature h^2 / 8.
    double curvature = 0;
    problem.curves[plant].each_arc(weights, range_, [&](Interval span, const Arc& arc) {
        curvature = std::max(curvature, arc.curvature_bound(span));
    });
    const double exact_step = curvature > 0 ? std::sqrt(8 * tolerance / curvature) : unlimited;
    const double widest_step = std::max(exact_step, width / most_even_nodes);

    const double slower = std::min(up, down);
    keeps_ramps_ = slower * most_nodes > width && slower < width;
    double spacing = keeps_ramps_ ? common_spacing(slower, std::max(up, down), width) : width;
    std::vector<double> offsets = node_offsets(problem, plant, range_, spacing, widest_step);
    if (keeps_ramps_ && static_cast<double>(offsets.size()) * width / spacing > most_nodes) {
        keeps_ramps_ = false;
        spacing = width;
        offsets = node_offsets(problem, plant, range_, spacing, widest_step);
    }

    const double top = range_.high - node_rounding * (std::abs(range_.low) + std::abs(range_.high));
    for (std::size_t k = 0; nodes_.empty() || nodes_.back() < top; ++k) {
        const std::size_t repeats = k / offsets.size();
        nodes_.push_back(range_.low + spacing * static_cast<double>(repeats) +
                         offsets[k % offsets.size()]);
    }
    const auto in_nodes = [&](double ramp) {
        if (ramp >= width) return nodes_.size();
        const auto spacings = static_cast<std::size_t>(std::ceil(ramp / spacing - node_rounding));
        return std::min(spacings * offsets.size(), nodes_.size());
    };
    rise_ = in_nodes(up);
    fall_ = in_nodes(down);
}

std::size_t RampDp::at_or_below(double output) const {
    const double rounding = 2 * node_rounding * (std::abs(range_.low) + std::abs(range_.high));
    const auto above = std::upper_bound(nodes_.begin() + 1, nodes_.end(), output + rounding);
    return static_cast<std::size_t>(above - nodes_.begin()) - 1;
}

std::size_t RampDp::at_or_above(double output) const {
    const double rounding = 2 * node_rounding * (std::abs(range_.low) + std::abs(range_.high));
    const auto found = std::lower_bound(nodes_.begin(), nodes_.end() - 1, output - rounding);
    return static_cast<std::size_t>(found - nodes_.begin());
}

void RampDp::value_nodes(const Curve& curve, const Zones& zones, Weights weights) {
    values_.assign(nodes_.size(), unlimited);
    const auto lower = [&](std::size_t node, double value) {
        values_[node] = std::min(values_[node], value);
    };
    zones.each_stretch(range_, [&](Interval stretch) {
        lower(at_or_below(stretch.low), curve.value(weights, stretch.low));
        lower(at_or_above(stretch.high), curve.value(weights, stretch.high));
        curve.each_arc(weights, stretch, [&](Interval span, const Arc& arc) {
            const std::size_t last = at_or_above(span.high);
            for (std::size_t node = at_or_below(span.low); node < last; ++node) {
                const Interval step{nodes_[node], nodes_[node + 1]};
                const double curvature = std::max(arc.curvature_bound(step), 0.0);
                const double sag = curvature * step.width() * step.width() / 8;
                lower(node, arc.value(step.low) - sag);
                lower(node + 1, arc.value(step.high) - sag);
            }
        });
    });
}

void RampDp::reach_from(const double* before, double* least, double* scratch) const {
    // least[j] is the least of before[j - rise_ ... j + fall_]. Windows double in width, so that
    // every pass is a plain loop that the compiler can put in vectors.
    const std::size_t count = nodes_.size();
    const std::size_t window = rise_ + fall_ + 1;
    std::size_t length = count + window - 1;
    double* from = scratch;
    double* to = scratch + length;
    std::fill_n(from, rise_, unlimited);
    std::copy_n(before, count, from + rise_);
    std::fill_n(from + rise_ + count, fall_, unlimited);
    std::size_t covered = 1;
    for (; 2 * covered < window; covered *= 2) {
        length -= covered;
        for (std::size_t k = 0; k < length; ++k) to[k] = std::min(from[k], from[k + covered]);
        std::swap(from, to);
    }
    for (std::size_t k = 0; k < count; ++k)
        least[k] = std::min(from[k], from[k + window - covered]);
}

double RampDp::minimise(const std::vector<Charge>& charges, std::vector<double>& path,
                        std::vector<double>& table) const {
    const std::size_t count = nodes_.size();
    const std::size_t periods = stages_.size();
    table.resize(periods * count + 2 * (count + rise_ + fall_));
    for (std::size_t t = 0; t < periods; ++t) {
        const Stage& stage = stages_[t];
        if (stage.last == 0) continue;
        double* row = &table[t * count];
        if (stage.tied)
            reach_from(row - count, row, &table[periods * count]);
        else
            std::fill_n(row, count, 0.0);
        const Charge charge = charges[t];
        for (std::size_t node = stage.first; node < stage.last; ++node)
            row[node] += values_[node] + charge.value(nodes_[node]);
        std::fill(row, row + stage.first, unlimited);
        std::fill(row + stage.last, row + count, unlimited);
    }

    path.resize(periods);
    double sum = 0;
    std::size_t node = 0;
    for (std::size_t t = periods; t-- > 0;) {
        path[t] = charges[t].at;
        if (stages_[t].last == 0) continue;
        const bool ends_chain = t + 1 == periods || !stages_[t + 1].tied;
        const std::size_t first = ends_chain ? 0 : node - std::min(node, rise_);
        const std::size_t last = ends_chain ? count : std::min(node + fall_ + 1, count);
        const double* row = &table[t * count];
        node = static_cast<std::size_t>(std::min_element(row + first, row + last) - row);
        if (ends_chain) sum += row[node];
        path[t] = nodes_[node];
    }
    return sum;
}

} // namespace gdmocde::detail
