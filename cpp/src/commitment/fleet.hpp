// What every part of a search over commitments reads, and none changes.
#pragma once

#include "commitment/unit.hpp"
#include "model/problem.hpp"

#include <vector>

namespace gdmocde::detail {

/// The weight that an end of the front gives the other objective, to break ties.
inline constexpr double tie_weight = 1e-5;

/// Moves that free whole units work on stretches of this many periods, so that their cost grows
/// only in proportion to the horizon.
inline constexpr int longest_stretch = 48;

/// Minimise a weighted sum of cost and emission, and keep another within a limit.
struct Goal {
    Weights weights{1, 0};
    Weights limited{0, 1};
    double limit = unlimited;
    bool firm = true;  ///< False where the limit only spreads the points of a front.
    double leeway = 0; ///< By how much a polished schedule may then miss it.
    double likely_price = 0;

    [[nodiscard]] Weights weights_at(double price) const {
        return {weights[0] + price * limited[0], weights[1] + price * limited[1]};
    }
};

struct Fleet {
    explicit Fleet(const Case& given);

    [[nodiscard]] int periods() const { return static_cast<int>(open.periods); }
    [[nodiscard]] bool is_long() const { return periods() > longest_stretch; }
    /// The part of the horizon that one stretch covers.
    [[nodiscard]] double stretch_share() const {
        return is_long() ? 1.0 * longest_stretch / periods() : 1;
    }
    [[nodiscard]] int size() const { return static_cast<int>(units.size()); }
    /// No plant's MW for a period is dearer than about this, a start included.
    [[nodiscard]] double steepest_price(Weights weights) const;
    /// Every state that each unit may take.
    [[nodiscard]] StateTable all_states() const;
    /// The rows of Schedule::online.
    [[nodiscard]] Table online_table(const StateTable& commitment) const;
    /// The commitment of an audited schedule.
    [[nodiscard]] StateTable states_of(const Schedule& schedule) const;

    const Case& system;
    /// The case with each thermal unit free between 0 and its limits. It states all the rest.
    const Problem open;
    std::vector<Unit> units;
    /// Units of one size, which mostly stand in for each other.
    std::vector<std::vector<int>> classes;
    std::array<bool, 2> has_objective{}; ///< Whether anything costs, and whether anything emits.
    /// Whether a polish can end in a poor local optimum, even at a given commitment.
    bool has_ripples = false;
};

} // namespace gdmocde::detail
