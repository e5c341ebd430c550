#include "model/underestimator.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// No segment is cut so short that it sags by less than this share of the curve's rise.
constexpr double least_sag = 2e-5;
/// A dent or jump below this share of the rise is bridged, not branched on.
constexpr double least_dent = 1e-5;
/// A fuel's range is open below, so its first vertex stands this many MW inside.
constexpr double open_end = 2e-7;

constexpr double value_rounding = 1e-12;

struct CurveSample {
    double p;
    Weights value;
    Weights lowered{0, 0}; ///< Below the curves.
    bool is_corner = true;
};
using CurveSamples = std::vector<CurveSample>;

class Underestimator {
  public:
    Underestimator(const Thermal& unit, Interval range, Resolution resolution)
        : curve_(unit), resolution_(resolution), width_(range.width()),
          is_rippled_(!curve_.has_convex_arcs(range)) {
        for (const std::size_t k : {0U, 1U}) {
            const double low = value(range.low)[k], high = value(range.high)[k];
            const double middle = value((range.low + range.high) / 2)[k];
            rise_[k] =
                std::max({std::abs(high - low), std::abs(middle - low), 1e-9 * std::abs(low)});
        }
    }

    void add_stretch(Interval stretch) {
        CurveSamples samples{{stretch.low, value(stretch.low)}};
        curve_.each_arc({1, 0}, stretch, [&](Interval span, const Arc& cost) {
            const std::array<Arc, 2> arcs{cost, curve_.arc({0, 1}, (span.low + span.high) / 2)};
            const Weights first{arcs[0].value(span.low), arcs[1].value(span.low)};
            Weights& last = samples.back().value;
            if (jumps(last, first)) {
                add_pieces(samples);
                samples = {{std::min(span.low + open_end, stretch.high), first}};
            } else {
                last = {std::min(last[0], first[0]), std::min(last[1], first[1])};
            }
            if (span.high > samples.back().p + open_end) sample(arcs, span, samples);
        });
        add_pieces(samples);
    }

    std::vector<Vertex> vertices;

  private:
    [[nodiscard]] Weights value(double p) const {
        return {curve_.value({1, 0}, p), curve_.value({0, 1}, p)};
    }

    [[nodiscard]] bool jumps(Weights a, Weights b) const {
        return std::abs(a[0] - b[0]) > least_dent * rise_[0] ||
               std::abs(a[1] - b[1]) > least_dent * rise_[1];
    }

    // With f'' <= M, chords of length h lie at most M h^2 / 8 above f. The inner vertices are
    // lowered by that much; the ends, half a step away, can stay exact.
    void sample(const std::array<Arc, 2>& arcs, Interval span, CurveSamples& samples) const {
        Weights bend{};
        double reach = unlimited; // The step that would sag by the whole rise.
        for (const std::size_t k : {0U, 1U}) {
            bend[k] = std::max(arcs[k].curvature_bound(span), 0.0);
            if (bend[k] > 0) reach = std::min(reach, std::sqrt(8 * rise_[k] / bend[k]));
        }
        const Interval steps{width_ / resolution_.most, width_ / resolution_.least};
        const double wanted =
            steps.clamp(std::sqrt(resolution_.sag) * std::min(reach, 1e9 * width_));
        double step = std::max(std::sqrt(least_sag) * reach, wanted);
        const int count = static_cast<int>(std::ceil(span.width() / step - 1e-9));
        step = span.width() / std::max(count, 1);
        for (int k = 0; k < count; ++k) {
            const double p = span.low + (k + 0.5) * step, sag = step * step / 8;
            const Weights lowered{bend[0] * sag, bend[1] * sag};
            samples.push_back({p,
                               {arcs[0].value(p) - lowered[0], arcs[1].value(p) - lowered[1]},
                               lowered,
                               false});
        }
        samples.push_back({span.high, {arcs[0].value(span.high), arcs[1].value(span.high)}});
    }

    /// Adds the samples' convex envelope, cut at each corner that stands well above the curves'.
    void add_pieces(const CurveSamples& samples) {
        std::array<Polyline, 2> hulls;
        std::size_t dent = 0;
        double deepest = least_dent;
        for (const std::size_t k : {0U, 1U}) {
            Polyline truth;
            for (const CurveSample& at : samples) {
                hulls[k].push_back({at.p, at.value[k]});
                truth.push_back({at.p, at.value[k] + at.lowered[k]});
            }
            hulls[k] = lower_hull(hulls[k]);
            truth = lower_hull(truth);
            PolylineReader hull(truth);
            for (std::size_t j = 1; j + 1 < samples.size(); ++j) {
                const double height = samples[j].value[k] - hull.value(samples[j].p);
                if (!samples[j].is_corner || height <= deepest * rise_[k]) continue;
                deepest = height / rise_[k];
                dent = j;
            }
        }
        if (dent > 0) {
            const auto cut = samples.begin() + static_cast<std::ptrdiff_t>(dent);
            add_pieces({samples.begin(), cut + 1});
            add_pieces({cut, samples.end()});
            return;
        }
        PolylineReader cost(hulls[0]), emission(hulls[1]);
        const int piece = vertices.empty() ? 0 : vertices.back().piece + 1;
        for (const CurveSample& at : samples) {
            const auto is_here = [&](const Knot& knot) { return knot.x == at.p; };
            // Between valve points, an output that is good for emission must pay its true cost.
            if (is_rippled_)
                vertices.push_back({at.p, at.value, piece});
            else if (std::any_of(hulls[0].begin(), hulls[0].end(), is_here) ||
                     std::any_of(hulls[1].begin(), hulls[1].end(), is_here))
                vertices.push_back({at.p, {cost.value(at.p), emission.value(at.p)}, piece});
        }
    }

    Curve curve_;
    Resolution resolution_;
    double width_;
    bool is_rippled_;
    Weights rise_{};
};

} // namespace

std::vector<Vertex> underestimate(const Thermal& unit, Interval outputs, Resolution resolution) {
    const Zones zones(unit.prohibited_zones);
    const Interval range = zones.trim(outputs);
    if (range.width() < 0) return {};
    Underestimator builder(unit, range, resolution);
    zones.each_stretch(range, [&](Interval stretch) { builder.add_stretch(stretch); });
    return builder.vertices;
}

bool are_convex(const std::vector<Vertex>& vertices) {
    for (std::size_t j = 2; j < vertices.size(); ++j) {
        const Vertex &a = vertices[j - 2], &b = vertices[j - 1], &c = vertices[j];
        for (const std::size_t k : {0U, 1U}) {
            const double chord = a.value[k] + (c.value[k] - a.value[k]) * (b.p - a.p) / (c.p - a.p);
            if (b.value[k] > chord + value_rounding * std::abs(chord)) return false;
        }
    }
    return vertices.back().piece == 0;
}

Polyline lower_hull(const Polyline& knots) {
    Polyline hull;
    for (const Knot& knot : knots) {
        if (!hull.empty() && hull.back().x == knot.x) {
            if (hull.back().y <= knot.y) continue;
            hull.pop_back();
        }
        while (hull.size() >= 2) {
            const Knot &a = hull[hull.size() - 2], &b = hull.back();
            if ((b.y - a.y) * (knot.x - a.x) < (knot.y - a.y) * (b.x - a.x)) break;
            hull.pop_back();
        }
        hull.push_back(knot);
    }
    return hull;
}

} // namespace gdmocde::detail
