#include "nlp/predictor_corrector.hpp"

#include "model/candidate.hpp"
#include "support/partition.hpp"

#include <Eigen/Core>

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
/// A starting dual above this many typical prices comes from a solve that could not meet its
/// rows. It is at the penalty, and of no use.
constexpr double largest_start_price = 50;
/// The share of the way to the boundary that a step may go: more as the predictor does better.
constexpr Interval step_share{0.99, 0.9999};
/// A start steps back from a segment's end by at most this share of its width.
constexpr double most_start_margin = 0.4;

/// Both ends of a segment are worked on at once, as the lanes of a vector.
using BothEnds = Eigen::Array2d;
BothEnds both(const std::array<double, 2>& ends) { return BothEnds::Map(ends.data()); }
void store(const BothEnds& value, std::array<double, 2>& ends) {
    BothEnds::Map(ends.data()) = value;
}
/// How a move changes the two distances.
BothEnds opening(double move) { return move * BothEnds(1, -1); }

/// Numbers the sets of variables and rows that no term connects, and gives each one's number.
std::vector<Record::Index> find_parts(const Record& record) {
    using Index = Record::Index;
    const auto variables = static_cast<Index>(record.variables.size());
    const std::size_t items = variables + record.rows.size();
    Partition joined(items);
    for (Index row = 0; row < record.rows.size(); ++row)
        for (Index term = record.starts[row]; term < record.starts[row + 1]; ++term)
            joined.join(variables + row, record.terms[term].variable);
    std::vector<Index> part(items);
    for (Index item = 0, count = 0; item < items; ++item) {
        const std::size_t first = joined.first_of(item);
        part[item] = first == item ? count++ : part[first];
    }
    return part;
}

} // namespace

PredictorCorrector::PredictorCorrector(const Record& record, Segments objective,
                                       const Stopwatch& clock)
    : record_(record), clock_(clock), segments_(std::move(objective)), system_(record),
      variables_(record.variables.size()), items_(variables_ + record.rows.size()), price_(items_),
      item_push_(items_), diagonal_(items_), direction_(items_) {
    const std::vector<Record::Index> part_of = find_parts(record);
    for (std::size_t item = 0; item < items_; ++item) {
        const std::size_t part = part_of[item];
        if (part == parts_.size()) parts_.emplace_back();
        if (ranges_.empty() || ranges_.back().part != part) ranges_.push_back({part, item, item});
        ++ranges_.back().last;
        ++parts_[part].items;
    }
}

double PredictorCorrector::megawatts(std::size_t item) const {
    return item < variables_ ? record_.variables[item].megawatts
                             : record_.rows[item - variables_].megawatts;
}

bool PredictorCorrector::solve(Point& point, double barrier, const Preview& preview) {
    const double unit = segments_.typical_price * record_.typical_power;
    start(point, barrier * unit);
    damping_ = least_damping;
    for (Part& part : parts_) part = {part.items};
    bool previewed = !preview;
    for (int iteration = 0; iteration < most_iterations && !clock_.expired(); ++iteration) {
        if (retire_parts(unit) || !factorise() || !iterate(unit)) break;
        for (const Range& range : ranges_)
            if (!parts_[range.part].done) advance(range);
        differentiate();
        update_prices();
        if (previewed || !is_near_optimum(unit)) continue;
        previewed = true;
        if (!preview({x_, y_})) break;
    }
    point.x = x_;
    point.y = y_;
    for (std::size_t k = 0; k < values_.size(); ++k)
        if (!(record_.rows[k].limits.excess(values_[k]) <=
              closure + met_tolerance * record_.typical_power / record_.rows[k].megawatts))
            return false;
    return true;
}

bool PredictorCorrector::is_near_optimum(double unit) const {
    return std::all_of(parts_.begin(), parts_.end(), [&](const Part& part) {
        return part.done || part.gap <= preview_gap * unit * part.items;
    });
}

bool PredictorCorrector::iterate(double unit) {
    direct<false>();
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
    direct<true>();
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
    item_of_.resize(s.width.size());
    curvature_.assign(s.width.size(), 0);
    slope_ = s.slope;
    x_ = point.x;
    for (std::size_t v = x_.size(); v < variables_; ++v) {
        const auto first = s.width.begin() + s.starts[v], last = s.width.begin() + s.starts[v + 1];
        x_.push_back(s.base[v] + std::accumulate(first, last, 0.0) / 2);
    }
    y_ = point.y;
    y_.resize(record_.rows.size());
    for (std::size_t k = 0; k < y_.size(); ++k)
        if (!(std::abs(y_[k]) < largest_start_price * s.typical_price * record_.rows[k].megawatts))
            y_[k] = 0;
    record_.linearise(x_, scratch_, values_, derivatives_);
    slack_ = values_;
    for (std::size_t k = 0; k < slack_.size(); ++k)
        slack_[k] = record_.rows[k].limits.clamp(slack_[k]);
    update_prices();

    // Fill each item's segments in order, then step back from their ends by what the barrier asks.
    const double even = 2 * std::sqrt(barrier * s.typical_price / record_.typical_power);
    for (std::size_t item = 0; item < items_; ++item) {
        double& value = value_of(item);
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
            state_[k] = {{below, above}, {barrier / below, barrier / above}};
            item_of_[k] = static_cast<Record::Index>(item);
            left -= width;
            value += below;
        }
    }
    differentiate();
    update_prices();
}

void PredictorCorrector::differentiate() {
    for (const Segments::Curved& piece : segments_.curved) {
        const double p = piece.start + state_[piece.segment].distance[0];
        const Arc::Derivatives d = piece.arc.derivatives(piece.bent.clamp(p));
        slope_[piece.segment] = d.slope;
        curvature_[piece.segment] = piece.bent.excess(p) <= 1e-9 ? std::max(d.curvature, 0.0) : 0;
    }
    record_.linearise(x_, scratch_, values_, derivatives_);
}

void PredictorCorrector::update_prices() {
    std::fill_n(price_.begin(), variables_, 0.0);
    for (std::size_t row = 0; row < y_.size(); ++row) {
        price_[variables_ + row] = -y_[row];
        for (std::size_t term = record_.starts[row]; term < record_.starts[row + 1]; ++term)
            price_[record_.terms[term].variable] += derivatives_[term] * y_[row];
    }
}

double PredictorCorrector::residual_of(const Range& range) const {
    const std::size_t first_row = first_row_of(range);
    for (std::size_t item = first_row; item < range.last; ++item) {
        const std::size_t k = item - variables_;
        const double allowed = primal_tolerance * record_.typical_power / megawatts(item) +
                               1e-14 * std::abs(slack_[k]);
        if (std::abs(values_[k] - slack_[k]) > allowed) return unlimited;
    }
    // A residual price costs the bound its product with the room that the segment has.
    double sum = 0;
    for (std::size_t k = segments_.starts[range.first]; k < segments_.starts[first_row]; ++k) {
        const auto [floor, ceiling] = state_[k].dual;
        sum += std::abs(slope_[k] - price_[item_of_[k]] - floor + ceiling) * segments_.width[k];
    }
    return sum;
}

bool PredictorCorrector::retire_parts(double unit) {
    const auto is_close = [&](const Part& part) {
        return !part.done && part.gap <= gap_tolerance * unit * part.items;
    };
    for (Part& part : parts_) part.residual = 0;
    for (const Range& range : ranges_)
        if (Part& part = parts_[range.part]; is_close(part)) part.residual += residual_of(range);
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

void PredictorCorrector::find_diagonal(const Range& range) {
    const double stiffness = segments_.typical_price / record_.typical_power;
    const double damping = damping_ + parts_[range.part].anchor;
    for (std::size_t item = range.first; item < range.last; ++item) {
        const double scale = stiffness * megawatts(item) * megawatts(item);
        const double softness = 1 / scale;
        double sum = 1e-40 * softness;
        for (std::size_t k = segments_.starts[item]; k < segments_.starts[item + 1]; ++k) {
            const auto [below, above] = state_[k].distance;
            const auto [floor, ceiling] = state_[k].dual;
            const double room = below * above;
            give_[k] =
                room / ((curvature_[k] + damping * scale) * room + floor * above + ceiling * below);
            sum += give_[k];
        }
        diagonal_[item] = item < variables_ ? 1 / sum : -sum - damping_ * softness;
    }
}

bool PredictorCorrector::factorise() {
    for (const double first_damping = damping_; damping_ < most_damping;
         damping_ *= damping_growth) {
        for (const Range& range : ranges_)
            if (!parts_[range.part].done || damping_ != first_damping) find_diagonal(range);
        if (system_.factorise(diagonal_, derivatives_, y_)) return true;
    }
    return false;
}

// Until the solve, a segment's change holds the duals aimed at and the price that pushes it.
template <bool Correct>
void PredictorCorrector::push_segments(const Range& range) {
    const double target = parts_[range.part].target;
    const State* states = state_.data();
    Change* changes = change_.data();
    const Record::Index* items = item_of_.data();
    const double *prices = price_.data(), *slopes = slope_.data(), *gives = give_.data();
    double* pushes = item_push_.data();
    const std::size_t last = segments_.starts[range.last];
    for (std::size_t k = segments_.starts[range.first]; k < last; ++k) {
        Change& change = changes[k];
        BothEnds aim = BothEnds::Zero();
        double push = prices[items[k]] - slopes[k];
        if constexpr (Correct) {
            aim = (target - opening(change.move) * both(change.dual)) / both(states[k].distance);
            push += aim[0] - aim[1];
        }
        store(aim, change.dual);
        change.move = push;
        pushes[items[k]] += gives[k] * push;
    }
    const std::size_t first_row = first_row_of(range);
    for (std::size_t item = range.first; item < first_row; ++item)
        direction_[item] = pushes[item] * diagonal_[item];
    for (std::size_t item = first_row; item < range.last; ++item)
        direction_[item] = pushes[item] + slack_[item - variables_] - values_[item - variables_];
}

void PredictorCorrector::move_segments(const Range& range) {
    // An item's push gives way to the change in its price.
    double* repriced = item_push_.data();
    const std::size_t first_row = first_row_of(range);
    for (std::size_t item = range.first; item < first_row; ++item)
        repriced[item] = (direction_[item] - repriced[item]) * diagonal_[item];
    for (std::size_t item = first_row; item < range.last; ++item) repriced[item] = direction_[item];

    const State* states = state_.data();
    Change* changes = change_.data();
    const Record::Index* items = item_of_.data();
    const double* gives = give_.data();
    const BothEnds zero = BothEnds::Zero();
    BothEnds primal_shrink = zero, dual_shrink = zero;
    BothEnds gap = zero, by_primal = zero, by_dual = zero, by_both = zero;
    const std::size_t first = segments_.starts[range.first], last = segments_.starts[range.last];
    for (std::size_t k = first; k < last; ++k) {
        const BothEnds distance = both(states[k].distance), dual = both(states[k].dual);
        changes[k].move = gives[k] * (repriced[items[k]] + changes[k].move);
        const BothEnds opened = opening(changes[k].move), share = opened / distance;
        const BothEnds raised = both(changes[k].dual) - dual * (1 + share);
        store(raised, changes[k].dual);
        primal_shrink = primal_shrink.min(share);
        dual_shrink = dual_shrink.min(raised / dual);
        gap += distance * dual;
        by_primal += opened * dual;
        by_dual += distance * raised;
        by_both += opened * raised;
    }
    Direction& found = parts_[range.part].direction;
    found.shrink.primal = std::max(found.shrink.primal, -primal_shrink.minCoeff());
    found.shrink.dual = std::max(found.shrink.dual, -dual_shrink.minCoeff());
    found.pairs += 2 * static_cast<double>(last - first);
    found.gap += gap.sum();
    found.by_primal += by_primal.sum();
    found.by_dual += by_dual.sum();
    found.by_both += by_both.sum();
}

template <bool Correct>
void PredictorCorrector::direct() {
    std::fill(item_push_.begin(), item_push_.end(), 0.0);
    std::fill(direction_.begin(), direction_.end(), 0.0);
    for (const Range& range : ranges_)
        if (!parts_[range.part].done) push_segments<Correct>(range);
    system_.solve(direction_);
    for (Part& part : parts_) part.direction = {};
    for (const Range& range : ranges_)
        if (!parts_[range.part].done) move_segments(range);
}

void PredictorCorrector::advance(const Range& range) {
    const Step step = parts_[range.part].step;
    State* states = state_.data();
    const Change* changes = change_.data();
    const std::size_t first = segments_.starts[range.first], last = segments_.starts[range.last];
    for (std::size_t k = first; k < last; ++k) {
        const double move = step.primal * changes[k].move;
        State& at = states[k];
        store(both(at.distance) + opening(move), at.distance);
        store(both(at.dual) + step.dual * both(changes[k].dual), at.dual);
        value_of(item_of_[k]) += move;
    }
    for (std::size_t item = first_row_of(range); item < range.last; ++item)
        y_[item - variables_] -= step.dual * direction_[item];
}

} // namespace gdmocde::detail
