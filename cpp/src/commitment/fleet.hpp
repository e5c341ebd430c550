// What every part of a search over commitments reads, and none changes.
#pragma once

#include "commitment/tuning.hpp"
#include "model/assembly.hpp"
#include "model/record.hpp"
#include "model/unit.hpp"

#include <vector>

namespace gdmocde::detail {

/// Heuristics that free whole units work on blocks of this many periods, so that their cost grows
/// only in proportion to the horizon.
inline constexpr int block_periods = 48;

/// Minimise a weighted sum of cost and emission, and keep one of them within a limit.
struct Scalarisation {
    Weights weights{1, 0};
    Limit limit{};
    bool firm = true;        ///< False where the limit only spreads the points of a front.
    double leeway = 0;       ///< By how much a polished schedule may then miss it.
    double likely_price = 0; ///< A guess at the limit's dual.

    [[nodiscard]] Weights weights_at(double price) const { return limit.priced(weights, price); }
};

struct Fleet {
    explicit Fleet(const Assembly& given, const CommitmentTuning& chosen = {});
    Fleet(const Fleet&) = delete;
    Fleet& operator=(const Fleet&) = delete;

    [[nodiscard]] int periods() const { return static_cast<int>(open.periods); }
    [[nodiscard]] bool is_long() const { return periods() > block_periods; }
    /// The part of the horizon that one block covers.
    [[nodiscard]] double block_share() const {
        return is_long() ? 1.0 * block_periods / periods() : 1;
    }
    [[nodiscard]] int size() const { return static_cast<int>(units.size()); }
    /// No plant's MW for a period is dearer than about this, a start included.
    [[nodiscard]] double steepest_price(Weights weights) const;
    /// On each MW by which a row is missed.
    [[nodiscard]] double penalty(const Scalarisation& goal) const {
        return tuning.slack_penalty * steepest_price(goal.weights_at(goal.likely_price));
    }
    /// The largest committable unit's share of the highest load.
    [[nodiscard]] double largest_share() const;
    /// Every state that each unit may take.
    [[nodiscard]] StateTable all_states() const;
    /// From one state for each unit and period to the rows of Schedule::online, and back.
    [[nodiscard]] std::shared_ptr<const Commitment> commitment(const StateTable& states) const;
    [[nodiscard]] StateTable states_of(const Commitment& commitment) const;

    const Assembly& assembly;
    const CommitmentTuning tuning;
    /// The case with free thermal units, and its record. They state all but the units' own rules.
    const Problem open;
    const Record record;
    const std::vector<Record::Choice> choices; ///< Of modes, and of the sides of discharge zones.
    std::vector<Unit> units;
    /// Units of one size, which mostly stand in for each other.
    std::vector<std::vector<int>> classes;
    std::array<bool, 2> has_objective; ///< Whether anything costs, and whether anything emits.
    bool has_open_states = false;
    bool is_small_and_linear = false; ///< Whether the MILP is exact, and has few open states.
    bool has_curves = false;          ///< Whether any unit's vertices only approximate its curves.
    /// Whether a polish can end in a poor local optimum, even at a given commitment.
    bool has_ripples = false;
};

} // namespace gdmocde::detail
