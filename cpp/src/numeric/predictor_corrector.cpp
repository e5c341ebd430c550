#include "numeric/predictor_corrector.hpp"

#include "model/candidate.hpp"
#include "support/partition.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

constexpr int most_iterations = 80;
/// These are in typical prices and powers, so that a case's units do not matter.
constexpr double gap_tolerance = 1e-8, primal_tolerance = 1e-10, dual_tolerance = 1e-6;
/// The gap at which the variables show which lazy rows they will violate.
constexpr double preview_gap = 1e-3;
/// A row counts as met within this share of a typical power, beside `closure`.
constexpr double met_tolerance = 1e-7;
/// Regularisation, in the same units. It grows until the factorisation holds.
constexpr double least_damping = 1e-9, most_damping = 1e-2, damping_growth = 30;
/// The pull towards the last point once only the rows are left to close. It grows at each
/// iteration, and the part is given up when it passes the last value.
constexpr double least_anchor = 1e-7, most_anchor = 1e3, anchor_growth = 10;
/// A starting multiplier above this many typical prices comes from a solve that could not meet its
/// rows. It is at the penalty, and of no use.
constexpr double largest_start_price = 50;
/// The share of the way to the boundary that a step may go: more as the predictor does better.
constexpr Interval step_share{0.99, 0.9999};
/// A start steps back from a segment's end by at most this share of its width.
constexpr double most_start_margin = 0.4;

/// Numbers the sets of variables and rows that no term connects, and gives each one's number.
std::vector<Program::Index> find_parts(const Program& program) {
    using Index = Program::Index;
    const auto variables = static_cast<Index>(program.variables.size());
    const std::size_t items = variables + program.rows.size();
    Partition joined(items);
    for (Index row = 0; row < program.rows.size(); ++row)
        for (Index term = program.starts[row]; term < program.starts[row + 1]; ++term)
            joined.join(variables + row, program.terms[term].variable);
    std::vector<Index> part(items);
    for (Index item = 0, count = 0; item < items; ++item) {
        const std::size_t first = joined.first_of(item);
        part[item] = first == item ? count++ : part[first];
    }
    return part;
}

} // namespace

PredictorCorrector::PredictorCorrector(const Program& program, Segments objective,
                                       const Stopwatch& clock)
    : program_(program), clock_(clock), segments_(std::move(objective)), system_(program),
      variables_(program.variables.size()), items_(variables_ + program.rows.size()),
      part_of_(find_parts(program)),
      parts_(*std::max_element(part_of_.begin(), part_of_.end()) + 1), price_(items_),
      item_push_(items_), diagonal_(items_), direction_(items_) {
    for (const Program::Index part : part_of_) ++parts_[part].items;
}

double PredictorCorrector::megawatts(std::size_t item) const {
    return item < variables_ ? program_.variables[item].megawatts
                             : program_.rows[item - variables_].megawatts;
}

bool PredictorCorrector::solve(Point& point, double barrier, const Preview& preview) {
    const double unit = segments_.typical_price * program_.typical_power;
    start(point, barrier * unit);
    damping_ = least_damping;
    for (Part& part : parts_) part = {part.items};
    bool previewed = !preview;
    for (int iteration = 0; iteration < most_iterations && !clock_.expired(); ++iteration) {
        if (retire_parts(unit) || !factorise() || !iterate(unit)) break;
        advance();
        differentiate();
        update_prices();
        if (previewed || !is_near_optimum(unit)) continue;
        previewed = true;
        if (!preview({x_, y_})) break;
    }
    point.x = x_;
    point.y = y_;
    for (std::size_t k = 0; k < values_.size(); ++k)
        if (!(program_.rows[k].limits.excess(values_[k]) <=
              closure + met_tolerance * program_.typical_power / program_.rows[k].megawatts))
            return false;
    return true;
}

bool PredictorCorrector::is_near_optimum(double unit) const {
    return std::all_of(parts_.begin(), parts_.end(), [&](const Part& part) {
        return part.done || part.gap <= preview_gap * unit * part.items;
    });
}

bool PredictorCorrector::iterate(double unit) {
    direct(false);
    for (Part& part : parts_) {
        const Direction& predictor = part.direction;
        part.share =
            predictor.gap > 0
                ? std::clamp(predictor.gap_after(predictor.step(1)) / predictor.gap, 0.0, 1.0)
                : 0;
        const double aim = std::max(part.share * part.share * part.share * predictor.gap,
                                    0.1 * gap_tolerance * unit * part.items);
        part.target = aim / std::max(predictor.pairs, 1.0);
    }
    direct(true);
    for (Part& part : parts_) {
        part.step = part.direction.step(step_share.clamp(1 - 0.1 * part.share));
        part.gap = part.direction.gap_after(part.step);
        if (!std::isfinite(part.gap)) return false;
    }
    return true;
}

void PredictorCorrector::start(const Point& point, double barrier) {
    const Segments& s = segments_;
    state_.resize(s.width.size());
    change_.resize(s.width.size());
    give_.resize(s.width.size());
    curvature_.assign(s.width.size(), 0);
    slope_ = s.slope;
    x_ = point.x;
    for (std::size_t v = x_.size(); v < variables_; ++v) {
        const auto first = s.width.begin() + s.starts[v], last = s.width.begin() + s.starts[v + 1];
        x_.push_back(s.base[v] + std::accumulate(first, last, 0.0) / 2);
    }
    y_ = point.y;
    y_.resize(program_.rows.size());
    for (std::size_t k = 0; k < y_.size(); ++k)
        if (!(std::abs(y_[k]) < largest_start_price * s.typical_price * program_.rows[k].megawatts))
            y_[k] = 0;
    program_.linearise(x_, scratch_, values_, derivatives_);
    slack_ = values_;
    for (std::size_t k = 0; k < slack_.size(); ++k)
        slack_[k] = program_.rows[k].limits.clamp(slack_[k]);
    update_prices();

    // Fill each item's segments in order, then step back from their ends by what the barrier asks.
    const double even = 2 * std::sqrt(barrier * s.typical_price / program_.typical_power);
    for (std::size_t item = 0; item < items_; ++item) {
        double& value = item < variables_ ? x_[item] : slack_[item - variables_];
        double left = value - s.base[item];
        value = s.base[item];
        for (std::size_t k = s.starts[item]; k < s.starts[item + 1]; ++k) {
            const double reduced = slope_[k] - price_[item], width = s.width[k];
            const auto margin = [&](double pull) {
                return std::min(most_start_margin * width,
                                barrier / std::max(pull, even * megawatts(item)));
            };
            const double below = std::clamp(left, margin(reduced), width - margin(-reduced));
            const double above = std::max(width - below, margin(-reduced));
            state_[k] = {below, above, barrier / below, barrier / above};
            left -= width;
            value += below;
        }
    }
    differentiate();
    update_prices();
}

void PredictorCorrector::differentiate() {
    for (const Segments::Curved& piece : segments_.curved) {
        const double p = piece.start + state_[piece.segment].below;
        const Arc::Derivatives d = piece.arc.derivatives(piece.bent.clamp(p));
        slope_[piece.segment] = d.slope;
        curvature_[piece.segment] = piece.bent.excess(p) <= 1e-9 ? std::max(d.curvature, 0.0) : 0;
    }
    program_.linearise(x_, scratch_, values_, derivatives_);
}

void PredictorCorrector::update_prices() {
    std::fill_n(price_.begin(), variables_, 0.0);
    for (std::size_t row = 0; row < y_.size(); ++row) {
        price_[variables_ + row] = -y_[row];
        for (std::size_t term = program_.starts[row]; term < program_.starts[row + 1]; ++term)
            price_[program_.terms[term].variable] += derivatives_[term] * y_[row];
    }
}

bool PredictorCorrector::retire_parts(double unit) {
    const auto is_close = [&](const Part& part) {
        return !part.done && part.gap <= gap_tolerance * unit * part.items;
    };
    for (Part& part : parts_) part.residual = 0;
    for (std::size_t item = 0; item < items_; ++item) {
        Part& part = parts_[part_of_[item]];
        if (!is_close(part)) continue;
        if (item >= variables_) {
            const std::size_t k = item - variables_;
            const double allowed = primal_tolerance * program_.typical_power / megawatts(item) +
                                   1e-14 * std::abs(slack_[k]);
            if (std::abs(values_[k] - slack_[k]) > allowed) part.residual = unlimited;
            continue;
        }
        // A residual price costs the bound its product with the room that the segment has.
        for (std::size_t k = segments_.starts[item]; k < segments_.starts[item + 1]; ++k)
            part.residual +=
                std::abs(slope_[k] - price_[item] - state_[k].floor + state_[k].ceiling) *
                segments_.width[k];
    }
    bool all_done = true;
    for (Part& part : parts_) {
        if (is_close(part)) {
            // Where prices vanish the optimum is not unique, and the point would drift without end.
            part.anchor = std::max(anchor_growth * part.anchor, least_anchor);
            part.done =
                part.residual <= dual_tolerance * unit * part.items || part.anchor > most_anchor;
        }
        all_done &= part.done;
    }
    return all_done;
}

bool PredictorCorrector::factorise() {
    const double stiffness = segments_.typical_price / program_.typical_power;
    for (const double first_damping = damping_; damping_ < most_damping;
         damping_ *= damping_growth) {
        for (std::size_t item = 0; item < items_; ++item) {
            const Part& part = parts_[part_of_[item]];
            if (part.done && damping_ == first_damping) continue;
            const double scale = stiffness * megawatts(item) * megawatts(item);
            double sum = 1e-40 / scale;
            for (std::size_t k = segments_.starts[item]; k < segments_.starts[item + 1]; ++k) {
                const State& at = state_[k];
                const double room = at.below * at.above;
                give_[k] = room / ((curvature_[k] + (damping_ + part.anchor) * scale) * room +
                                   at.floor * at.above + at.ceiling * at.below);
                sum += give_[k];
            }
            diagonal_[item] = item < variables_ ? 1 / sum : -sum - damping_ / scale;
        }
        if (system_.factorise(diagonal_, derivatives_, y_)) return true;
    }
    return false;
}

void PredictorCorrector::direct(bool correct) {
    const Segments& s = segments_;
    for (std::size_t item = 0; item < items_; ++item) {
        direction_[item] = 0;
        if (parts_[part_of_[item]].done) continue;
        const double target = parts_[part_of_[item]].target;
        double sum = 0;
        for (std::size_t k = s.starts[item]; k < s.starts[item + 1]; ++k) {
            // Until the solve, d holds the multipliers aimed at and the price that pushes the
            // segment.
            Change& d = change_[k];
            d.floor = correct ? (target - d.move * d.floor) / state_[k].below : 0;
            d.ceiling = correct ? (target + d.move * d.ceiling) / state_[k].above : 0;
            d.move = price_[item] - slope_[k] + d.floor - d.ceiling;
            sum += give_[k] * d.move;
        }
        item_push_[item] = sum;
        direction_[item] = item < variables_
                               ? sum * diagonal_[item]
                               : sum + slack_[item - variables_] - values_[item - variables_];
    }
    system_.solve(direction_);

    for (Part& part : parts_) part.direction = {};
    Direction found; // Of the part in hand, kept out of memory while its items follow each other.
    std::size_t part = 0;
    for (std::size_t item = 0; item < items_; ++item) {
        if (part_of_[item] != part) {
            parts_[part].direction = found;
            part = part_of_[item];
            found = parts_[part].direction;
        }
        if (parts_[part].done) continue;
        found.pairs += 2 * (s.starts[item + 1] - s.starts[item]);
        const double repriced = item < variables_
                                    ? (direction_[item] - item_push_[item]) * diagonal_[item]
                                    : direction_[item];
        for (std::size_t k = s.starts[item]; k < s.starts[item + 1]; ++k) {
            const State& at = state_[k];
            Change& d = change_[k];
            d.move = give_[k] * (repriced + d.move);
            const double from_below = d.move / at.below, from_above = -d.move / at.above;
            d.floor -= at.floor * (1 + from_below);
            d.ceiling -= at.ceiling * (1 + from_above);
            found.shrink.primal = std::max(found.shrink.primal, -std::min(from_below, from_above));
            found.shrink.dual =
                std::max(found.shrink.dual, -std::min(d.floor / at.floor, d.ceiling / at.ceiling));
            found.gap += at.below * at.floor + at.above * at.ceiling;
            found.by_primal += d.move * (at.floor - at.ceiling);
            found.by_dual += at.below * d.floor + at.above * d.ceiling;
            found.by_both += d.move * (d.floor - d.ceiling);
        }
    }
    parts_[part].direction = found;
}

void PredictorCorrector::advance() {
    for (std::size_t item = 0; item < items_; ++item) {
        if (parts_[part_of_[item]].done) continue;
        const Step step = parts_[part_of_[item]].step;
        double moved = 0;
        for (std::size_t k = segments_.starts[item]; k < segments_.starts[item + 1]; ++k) {
            State& at = state_[k];
            const Change& d = change_[k];
            at = {at.below + step.primal * d.move, at.above - step.primal * d.move,
                  at.floor + step.dual * d.floor, at.ceiling + step.dual * d.ceiling};
            moved += step.primal * d.move;
        }
        if (item < variables_) {
            x_[item] += moved;
        } else {
            slack_[item - variables_] += moved;
            y_[item - variables_] -= step.dual * direction_[item];
        }
    }
}

} // namespace gdmocde::detail
