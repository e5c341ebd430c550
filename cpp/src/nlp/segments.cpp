#include "nlp/segments.hpp"

#include "support/typical.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// Enough to place the envelope's tangents; between samples it follows the curve itself.
constexpr std::size_t samples_per_arc = 16;
/// An arc whose smooth curvature is below this share of its ripple's is taken as concave.
constexpr double least_convex_share = 0.02;
/// A polish follows the arcs within this share of the spacing of valve points: its own, and the
/// one beyond the nearer valve point.
constexpr double local_reach = 0.6;
/// An elastic row may be missed by this many times what all plants typically give.
constexpr double elastic_reach = 10;

Arc line(double slope) { return {0, slope}; }

/// The stretch of `span` around p over which the arc is convex; p alone where it is not.
Interval convex_part(const Arc& arc, Interval span, double p) {
    Arc smooth = arc;
    smooth.valve = 0;
    const double curvature = smooth.derivatives(p).curvature;
    const double ripple = std::abs(arc.valve) * arc.frequency * arc.frequency;
    if (curvature >= ripple) return span;
    if (curvature <= least_convex_share * ripple) return {p, p};
    const double spacing = pi / arc.frequency,
                 reach = std::asin(curvature / ripple) / arc.frequency;
    const double valve_point = arc.origin + spacing * std::round((p - arc.origin) / spacing);
    if (std::abs(p - valve_point) > reach) return {p, p};
    return span.meet({valve_point - reach, valve_point + reach});
}

} // namespace

void Segments::clear() {
    base.clear();
    starts.assign(1, 0);
    width.clear();
    slope.clear();
    curved.clear();
}

void Segments::open(double low) {
    base.push_back(low);
    starts.push_back(starts.back());
}

void Segments::add(double length, double rate) {
    if (length <= 1e-12 * record_.typical_power) return;
    width.push_back(length);
    slope.push_back(rate);
    ++starts.back();
}

void Segments::add_variable(double low, const std::vector<Piece>& pieces, double rate) {
    open(low);
    for (auto [span, bent, arc] : pieces) {
        arc.linear += rate;
        const auto segment = static_cast<Record::Index>(width.size());
        add(span.width(), arc.derivatives(bent.clamp((span.low + span.high) / 2)).slope);
        const bool straight = bent.width() <= 0 || (arc.is_quadratic() && arc.quadratic == 0);
        if (!straight && width.size() > segment) curved.push_back({segment, span.low, bent, arc});
    }
}

void Segments::set_envelopes(Weights weights, const std::vector<Interval>& boxes) {
    const Problem& problem = record_.problem;
    clear();
    envelopes_.resize(problem.thermals);
    envelope_boxes_.assign(problem.thermals, {unlimited, unlimited});
    for (std::size_t v = 0; v < boxes.size(); ++v) {
        const Interval box = boxes[v];
        const std::size_t cell = record_.variables[v].cell, unit = cell % problem.width;
        const double rate = weighted(weights, record_.variables[v].rate);
        if (cell == Record::none || unit >= problem.thermals) {
            open(box.low);
            add(box.width(), rate);
            continue;
        }
        if (Interval& known = envelope_boxes_[unit];
            known.low != box.low || known.high != box.high) {
            find_envelope(unit, weights, box, envelopes_[unit]);
            known = box;
        }
        add_variable(box.low, envelopes_[unit], rate);
    }
}

void Segments::find_envelope(std::size_t unit, Weights weights, Interval box,
                             std::vector<Piece>& envelope) {
    // The lower hull of samples. Where it joins neighbouring samples, it is the curve itself.
    const Curve& curve = record_.problem.curves[unit];
    pieces_.clear();
    hull_.clear();
    std::size_t order = 0;
    const auto sample = [&](double p, double value) {
        if (!hull_.empty() && p <= hull_.back().p) return;
        while (hull_.size() >= 2) {
            const Sample &a = hull_[hull_.size() - 2], &b = hull_.back();
            if ((b.value - a.value) * (p - b.p) < (value - b.value) * (b.p - a.p)) break;
            hull_.pop_back();
        }
        hull_.push_back({p, value, pieces_.size() - 1, ++order});
    };
    record_.problem.zones[unit].each_stretch(box, [&](Interval stretch) {
        ++order;
        sample(stretch.low, curve.value(weights, stretch.low));
        curve.each_arc(weights, stretch, [&](Interval span, const Arc& arc) {
            pieces_.push_back({span, span, arc});
            const bool may_bend_up = arc.growth != 0 || arc.quadratic > 0;
            if (!may_bend_up) ++order;
            for (std::size_t k = 1; may_bend_up && k < samples_per_arc; ++k) {
                const double p = span.low + span.width() * static_cast<double>(k) / samples_per_arc;
                sample(p, arc.value(p));
            }
            sample(span.high, arc.value(span.high));
        });
        ++order;
    });

    envelope.clear();
    bool on_curve = false;
    for (std::size_t k = 1; k < hull_.size(); ++k) {
        const Sample &left = hull_[k - 1], &right = hull_[k];
        const Interval span{left.p, right.p};
        const bool continues = on_curve && left.piece == right.piece;
        on_curve = right.order == left.order + 1;
        if (!on_curve)
            envelope.push_back({span, span, line((right.value - left.value) / span.width())});
        else if (continues)
            envelope.back().span.high = envelope.back().bent.high = right.p;
        else
            envelope.push_back({span, span, pieces_[right.piece].arc});
    }
}

void Segments::set_local(Weights weights, const std::vector<Interval>& boxes,
                         const std::vector<double>& x) {
    const Problem& problem = record_.problem;
    clear();
    for (std::size_t v = 0; v < x.size(); ++v) {
        const std::size_t cell = record_.variables[v].cell, column = cell % problem.width;
        const double rate = weighted(weights, record_.variables[v].rate);
        const bool is_thermal = cell != Record::none && column < problem.thermals;
        Interval box = boxes[v];
        if (cell != Record::none) box = problem.zones[column].stretch(x[v], box);
        if (is_thermal) {
            const Interval fuel = problem.curves[column].fuel_range(box.clamp(x[v]));
            box = {box.clamp(fuel.low), box.clamp(fuel.high)};
        }
        if (!is_thermal || box.width() <= 0) {
            open(box.low);
            add(box.width(), rate);
            continue;
        }
        find_local(problem.curves[column], weights, box, box.clamp(x[v]));
        add_variable(pieces_.front().span.low, pieces_, rate);
    }
}

void Segments::find_local(const Curve& curve, Weights weights, Interval box, double p) {
    const Arc here = curve.arc(weights, p);
    const double reach = here.valve != 0 ? local_reach * pi / here.frequency : unlimited;
    const bool has_knots = !curve.cost_points.empty() || !curve.emission_points.empty();
    pieces_.clear();
    std::size_t home = 0;
    curve.each_arc(weights, box, [&](Interval span, const Arc& arc) {
        if (span.excess(p) > reach) return;
        if (span.low <= p) home = pieces_.size();
        pieces_.push_back({span, convex_part(arc, span, span.clamp(p)), arc});
    });

    // Past a corner that bends down, the slope reached so far carries on.
    const auto slope_at = [](const Piece& piece, double at) {
        return piece.arc.derivatives(piece.bent.clamp(at)).slope;
    };
    const auto keep_convex = [&](const Piece& inner, Piece& outer, double corner, double side) {
        if (outer.arc.valve != 0 && outer.arc.valve == -inner.arc.valve && !has_knots) return;
        const double reached = slope_at(inner, corner);
        if (side * (slope_at(outer, corner) - reached) < 0) outer.arc = line(reached);
    };
    for (std::size_t k = home + 1; k < pieces_.size(); ++k)
        keep_convex(pieces_[k - 1], pieces_[k], pieces_[k].span.low, 1);
    for (std::size_t k = home; k > 0; --k)
        keep_convex(pieces_[k], pieces_[k - 1], pieces_[k].span.low, -1);
}

void Segments::add_slacks(const Slacks& slacks) {
    const auto& [penalty, free_disposal, row_costs] = slacks;
    Typical typical;
    double steepest = 0;
    for (std::size_t k = 0; k < width.size(); ++k) {
        typical.add(std::abs(slope[k]), width[k]);
        steepest = std::max(steepest, std::abs(slope[k]));
    }
    typical_price = typical.mean();
    const double fine = penalty * std::max(steepest, typical_price);

    const double far =
        elastic_reach * record_.typical_power * static_cast<double>(record_.problem.plants);
    for (std::size_t k = 0; k < record_.rows.size(); ++k) {
        const Record::Row& row = record_.rows[k];
        const double give = row.elastic ? far / row.megawatts + std::abs(row.limits.low) : 0;
        open(row.limits.low - give);
        add(give, -fine * row.megawatts);
        if (k < row_costs.size() && row_costs[k] > 0) {
            add(row.limits.clamp(0) - row.limits.low, -row_costs[k]);
            add(row.limits.high - row.limits.clamp(0), row_costs[k]);
        } else {
            add(row.limits.width(), 0);
        }
        add(give, free_disposal && record_.is_one_sided(k) ? 0 : fine * row.megawatts);
    }
}

void Segments::keep_variables(const std::vector<bool>& stays) {
    auto piece = curved.begin();
    Record::Index items = 0, kept = 0;
    for (Record::Index item = 0, k = 0; item < base.size(); ++item) {
        const Record::Index last = starts[item + 1];
        if (item < stays.size() && !stays[item]) {
            k = last;
            continue;
        }
        for (; k < last; ++k, ++kept) {
            if (piece != curved.end() && piece->segment == k) (piece++)->segment = kept;
            width[kept] = width[k];
            slope[kept] = slope[k];
        }
        base[items] = base[item];
        starts[++items] = kept;
    }
    base.resize(items);
    starts.resize(items + 1);
    width.resize(kept);
    slope.resize(kept);
}

} // namespace gdmocde::detail
