// A rolling scheduler. Before each period it plans the rest of the case under a deadline, starting
// from its last plan. Where the load cannot be met, it says why and sheds as little as it can.
//
//     embed [CASE.json [SECONDS]]
#include "advance.hpp"

#include <gdmocde/json.hpp>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <sstream>

namespace {

using namespace gdmocde;

constexpr double value_of_lost_load = 10'000; // For each MWh; far above any plant's cost.

Case read_case(const std::string& path) {
    const std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error("cannot open " + path);
    std::ostringstream text;
    text << file.rdbuf();
    return case_from_json(text.str());
}

/// Shed load is the output of a dear last unit at each bus. Below 0, the unit dumps a surplus.
Case with_load_shedding(Case system) {
    Thermal unit;
    unit.p_max = *std::max_element(system.load.begin(), system.load.end()) + 1;
    unit.p_min = -unit.p_max;
    const double most = value_of_lost_load * unit.p_max;
    unit.cost_points = {{unit.p_min, most}, {0, 0}, {unit.p_max, most}};
    for (const Bus& bus : system.buses.empty() ? std::vector<Bus>(1) : system.buses) {
        unit.name = "load shedding " + bus.name;
        unit.bus = bus.name;
        system.thermal.push_back(unit);
    }
    system.reserve = 0.0; // Reserve is given up before any load is.
    return system;
}

/// Gives a plan the rows of `units` thermal units in place of `had`. New rows are 0.
void resize_thermal(Schedule& plan, std::size_t had, std::size_t units) {
    const auto end = plan.output.begin() + static_cast<std::ptrdiff_t>(had);
    if (units > had)
        plan.output.insert(end, units - had, std::vector<double>(plan.loss.size()));
    else
        plan.output.erase(end - static_cast<std::ptrdiff_t>(had - units), end);
    if (!plan.online.empty()) plan.online.resize(units);
}

double first_period(const Table& table, std::size_t from, std::size_t to) {
    double sum = 0;
    for (std::size_t row = from; row < to; ++row) sum += table[row][0];
    return sum;
}

int schedule(Case system, double deadline) {
    const std::size_t units = system.thermal.size();
    Options options;
    options.carbon_price = 0;          // One schedule, the cheapest, in place of a front.
    options.time_limit = deadline / 2; // The other half is kept for a plan that sheds load.
    bool warned = false;

    std::puts("period   load MW   shed MW        cost    emission");
    for (std::size_t period = 1; !system.load.empty(); ++period) {
        Case planned = system;
        Result result = solve(planned, options);
        if (result.status != Status::feasible) {
            if (!std::exchange(warned, true))
                for (const Reason& reason : result.reasons)
                    std::printf("counting from period %zu: %s\n", period, reason.message.c_str());
            planned = with_load_shedding(system);
            for (Schedule& start : options.warm_start)
                resize_thermal(start, units, planned.thermal.size());
            result = solve(planned, options);
        }
        if (result.status != Status::feasible) {
            std::printf("period %zu has no plan, even with load shedding\n", period);
            return 3;
        }

        Schedule plan = result.schedules.front();
        const Evaluation audit = evaluate(planned, plan);
        const std::size_t all_units = planned.thermal.size();
        const double shed = first_period(plan.output, units, all_units);
        const double cost = first_period(audit.cost, 0, audit.cost.size()) -
                            first_period(audit.cost, units, all_units);
        const double emitted = first_period(audit.emission, 0, audit.emission.size());
        std::printf("%6zu %9.1f %9.1f %11.2f %11.2f\n", period, system.load[0], shed, cost,
                    emitted);

        // A real scheduler sends the set points here, then reads its meters and new forecasts.
        resize_thermal(plan, all_units, units);
        advance(system, plan, emitted);
        options.warm_start = {plan};
    }
    return 0;
}

} // namespace

int main(int count, char** arguments) {
    try {
        const double deadline = count > 2 ? std::strtod(arguments[2], nullptr) : 1;
        return schedule(read_case(count > 1 ? arguments[1] : EXAMPLE_CASE), deadline);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 2;
    }
}
