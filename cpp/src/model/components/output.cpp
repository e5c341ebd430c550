// The limits and ramps of a plant's output.
#include "model/components/components.hpp"

namespace gdmocde::detail {

const Constraint output_limits{"p_min", "p_max", "MW", "capacity", "the limits of"};
const Constraint output_zones{"prohibited_zones", nullptr, "MW", "capacity", "the zones of"};
const Constraint ramp_limits{"ramp_down", "ramp_up", "MW", "ramp", "the ramps of"};

void set_ramps(Problem& problem, std::size_t plant, Interval ramps, std::optional<double> start) {
    problem.initial[plant] = start.value_or(0);
    bool was_online = start.has_value();
    for (std::size_t t = 0; t < problem.periods; ++t) {
        const std::size_t cell = problem.at(t, plant);
        const bool is_online = problem.online[cell] > 0;
        if (was_online && is_online) {
            problem.rise[cell] = ramps.high * problem.step;
            problem.fall[cell] = -ramps.low * problem.step;
        }
        was_online = is_online;
    }
}

void state_ramps(Statement& statement, std::size_t plant, std::size_t period) {
    const Problem& p = statement.problem;
    const Column cell = p.at(period, plant);
    if (p.rise[cell] == unlimited && p.fall[cell] == unlimited) return;
    Row row{&ramp_limits, plant, period, {-p.fall[cell], p.rise[cell]}};
    // A plant can always keep its own ramps, unless a choice among its zones prevents it.
    row.firm = p.zones[plant].empty();
    if (period == 0) {
        row.constant = -p.initial[plant];
        statement.row(row, {{cell, 1}});
    } else {
        statement.row(row, {{cell, 1}, {cell - p.width, -1}});
    }
}

} // namespace gdmocde::detail
