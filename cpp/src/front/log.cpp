// The log of a run: a table with a line for each phase, and remarks between the lines.
#include "front/front.hpp"
#include "proof/gaps.hpp"
#include "support/text.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

std::string table_line(const std::string& seconds, const std::string& phase,
                       const std::array<std::string, 6>& cells) {
    constexpr std::array<int, 6> widths{11, 6, 13, 13, 14, 9};
    std::string line = formatted("%8s  %-16s", seconds.c_str(), phase.c_str());
    for (std::size_t k = 0; k < cells.size(); ++k)
        line += formatted(" %*s", widths[k], cells[k].c_str());
    return line;
}

std::string cell(const char* format, double value) {
    return std::isfinite(value) ? formatted(format, value) : "-";
}

} // namespace

void Front::log_start() const {
    if (!settings.options.log) return;
    settings.options.log(formatted(
        "periods: %zu; thermal units: %zu; hydro plants: %zu; other plants: %zu; threads: %zu",
        problem.periods, problem.thermals, problem.hydros,
        problem.plants - problem.thermals - problem.hydros, threads()));
    settings.options.log(table_line(
        "seconds", "phase",
        {"evaluations", "points", "least cost", "its bound", "least emission", "worst gap"}));
}

void Front::log_phase(const std::string& phase) const {
    if (!settings.options.log) return;
    const std::vector<std::size_t> ranks = chosen_ranks();
    Weights least{unlimited, unlimited};
    double worst = -unlimited;
    for (const std::size_t rank : ranks) {
        const Weights totals = archive[rank].totals();
        least = {std::min(least[0], totals[0]), std::min(least[1], totals[1])};
        worst = std::max(worst, proven_gaps(bounds_, totals).share);
    }
    settings.options.log(
        table_line(cell("%.3f", clock.seconds()), phase,
                   {std::to_string(evaluations()), std::to_string(ranks.size()),
                    cell("%.8g", least[of_cost]), cell("%.8g", least_totals()[of_cost]),
                    cell("%.8g", least[of_emission]), cell("%.3f%%", 100 * worst)}));
}

void Front::log(const std::string& text, double seconds) const {
    if (settings.options.log) settings.options.log(formatted("%8.3f    ", seconds) + text);
}

} // namespace gdmocde::detail
