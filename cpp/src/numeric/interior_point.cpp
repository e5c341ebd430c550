#include "numeric/interior_point.hpp"

#include "model/candidate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gdmocde::detail {
namespace {

constexpr int most_iterations = 80;
/// These are in typical prices and powers, so that a case's units do not matter.
constexpr double cold_barrier = 0.1, warm_barrier = 0.01, local_barrier = 0.001,
                 least_damping = 1e-9;
constexpr double gap_tolerance = 1e-8, primal_tolerance = 1e-10, dual_tolerance = 1e-6;

/// Numbers the sets of variables and rows that no term connects, and gives each one's number.
std::vector<Program::Index> find_parts(const Program& program) {
    using Index = Program::Index;
    const auto variables = static_cast<Index>(program.variables.size());
    std::vector<Index> link(variables + program.rows.size());
    std::iota(link.begin(), link.end(), 0);
    const auto root = [&](Index item) {
        while (link[item] != item) item = link[item] = link[link[item]];
        return item;
    };
    for (Index row = 0; row < program.rows.size(); ++row) {
        for (Index term = program.starts[row]; term < program.starts[row + 1]; ++term) {
            const Index a = root(variables + row), b = root(program.terms[term].variable);
            link[std::max(a, b)] = std::min(a, b);
        }
    }
    std::vector<Index> part(link.size());
    for (Index item = 0, count = 0; item < link.size(); ++item)
        part[item] = root(item) == item ? count++ : part[root(item)];
    return part;
}

} // namespace

InteriorPoint::InteriorPoint(const Program& program, const Stopwatch& clock)
    : program_(program), clock_(clock), segments_(program), system_(program),
      variables_(program.variables.size()), items_(variables_ + program.rows.size()),
      part_of_(find_parts(program)),
      parts_(*std::max_element(part_of_.begin(), part_of_.end()) + 1), price_(items_),
      item_push_(items_), diagonal_(items_), direction_(items_) {
    for (const Program::Index part : part_of_) ++parts_[part].items;
}

std::vector<Interval> InteriorPoint::limits() const {
    std::vector<Interval> boxes;
    boxes.reserve(variables_);
    for (const Program::Variable& variable : program_.variables) boxes.push_back(variable.limits);
    return boxes;
}

bool InteriorPoint::relax(Weights weights, const std::vector<Interval>& boxes, Point& point,
                          double penalty) {
    segments_.set_envelopes(weights, boxes);
    if (point.x.empty())
        for (const Interval& box : boxes) point.x.push_back((box.low + box.high) / 2);
    segments_.add_slacks(penalty, false);
    return solve(point, point.y.empty() ? cold_barrier : warm_barrier);
}

void InteriorPoint::relax_with_disposal(Weights weights, Point& point) {
    segments_.set_envelopes(weights, limits());
    segments_.add_slacks(usual_penalty, true);
    point.y.clear();
    solve(point, cold_barrier);
}

bool InteriorPoint::polish(Weights weights, Point& point) {
    segments_.set_local(weights, point.x);
    segments_.add_slacks(usual_penalty, false);
    return solve(point, point.y.empty() ? cold_barrier : local_barrier);
}

double InteriorPoint::worth(std::size_t item) const {
    return item < variables_ ? program_.variables[item].worth
                             : program_.rows[item - variables_].worth;
}

bool InteriorPoint::solve(Point& point, double barrier) {
    const double unit = segments_.typical_price * program_.typical_power;
    start(point, barrier * unit);
    damping_ = least_damping;
    for (Part& part : parts_) part = {part.items};
    for (int iteration = 0; iteration < most_iterations && !clock_.expired(); ++iteration) {
        if (retire_parts(unit) || !factorise() || !iterate(unit)) break;
        advance();
        differentiate();
        update_prices();
    }
    point.x = x_;
    point.y = y_;
    for (std::size_t k = 0; k < values_.size(); ++k)
        if (!(program_.rows[k].limits.excess(values_[k]) <=
              closure + 1e-7 * program_.typical_power / program_.rows[k].worth))
            return false;
    return true;
}

bool InteriorPoint::iterate(double unit) {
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
        part.step = part.direction.step(std::clamp(1 - 0.1 * part.share, 0.99, 0.9999));
        part.gap = part.direction.gap_after(part.step);
        if (!std::isfinite(part.gap)) return false;
    }
    return true;
}

void InteriorPoint::start(const Point& point, double barrier) {
    const Segments& s = segments_;
    state_.resize(s.width.size());
    change_.resize(s.width.size());
    give_.resize(s.width.size());
    curvature_.assign(s.width.size(), 0);
    slope_ = s.slope;
    x_ = point.x;
    y_ = point.y;
    y_.resize(program_.rows.size());
    // Multipliers from a solve that could not meet its rows are at the penalty, and of no use.
    for (std::size_t k = 0; k < y_.size(); ++k)
        if (!(std::abs(y_[k]) < 50 * s.typical_price * program_.rows[k].worth)) y_[k] = 0;
    program_.linearise(x_, grid_, values_, derivatives_);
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
                return std::min(0.4 * width, barrier / std::max(pull, even * worth(item)));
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

void InteriorPoint::differentiate() {
    for (const Segments::Curved& piece : segments_.curved) {
        const double p = piece.start + state_[piece.segment].below;
        const Arc::Derivatives d = piece.arc.derivatives(piece.bent.clamp(p));
        slope_[piece.segment] = d.slope;
        curvature_[piece.segment] = piece.bent.excess(p) <= 1e-9 ? std::max(d.curvature, 0.0) : 0;
    }
    program_.linearise(x_, grid_, values_, derivatives_);
}

void InteriorPoint::update_prices() {
    std::fill_n(price_.begin(), variables_, 0.0);
    for (std::size_t row = 0; row < y_.size(); ++row) {
        price_[variables_ + row] = -y_[row];
        for (std::size_t term = program_.starts[row]; term < program_.starts[row + 1]; ++term)
            price_[program_.terms[term].variable] += derivatives_[term] * y_[row];
    }
}

bool InteriorPoint::retire_parts(double unit) {
    const auto is_close = [&](const Part& part) {
        return !part.done && part.gap <= gap_tolerance * unit * part.items;
    };
    for (Part& part : parts_) part.residual = 0;
    for (std::size_t item = 0; item < items_; ++item) {
        Part& part = parts_[part_of_[item]];
        if (!is_close(part)) continue;
        if (item >= variables_) {
            const std::size_t k = item - variables_;
            const double allowed = primal_tolerance * program_.typical_power / worth(item) +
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
            part.anchor = std::max(10 * part.anchor, 1e-7);
            part.done = part.residual <= dual_tolerance * unit * part.items || part.anchor > 1e3;
        }
        all_done &= part.done;
    }
    return all_done;
}

bool InteriorPoint::factorise() {
    const double stiffness = segments_.typical_price / program_.typical_power;
    for (const double first_damping = damping_; damping_ < 1e-2; damping_ *= 30) {
        for (std::size_t item = 0; item < items_; ++item) {
            const Part& part = parts_[part_of_[item]];
            if (part.done && damping_ == first_damping) continue;
            const double scale = stiffness * worth(item) * worth(item);
            double sum = 1e-40 / scale;
            for (std::size_t k = segments_.starts[item]; k < segments_.starts[item + 1]; ++k) {
                const State& at = state_[k];
                const double room = at.below * at.above;
                sum += give_[k] =
                    room / ((curvature_[k] + (damping_ + part.anchor) * scale) * room +
                            at.floor * at.above + at.ceiling * at.below);
            }
            diagonal_[item] = item < variables_ ? 1 / sum : -sum - damping_ / scale;
        }
        if (system_.factorise(diagonal_, derivatives_, y_)) return true;
    }
    return false;
}

void InteriorPoint::direct(bool correct) {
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

void InteriorPoint::advance() {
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
