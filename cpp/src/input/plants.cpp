#include "input/plants.hpp"

#include <string>
#include <unordered_map>

namespace gdmocde::detail {

std::vector<std::optional<std::size_t>> downstream_of(const std::vector<Hydro>& plants) {
    std::unordered_map<std::string, std::size_t> place;
    for (std::size_t j = 0; j < plants.size(); ++j) place.emplace(plants[j].name, j);
    std::vector<std::optional<std::size_t>> downstream(plants.size());
    for (std::size_t j = 0; j < plants.size(); ++j)
        if (const auto found = place.find(plants[j].downstream);
            found != place.end() && !plants[j].downstream.empty())
            downstream[j] = found->second;
    return downstream;
}

std::vector<std::size_t> upstream_first(const std::vector<Hydro>& plants) {
    const auto downstream = downstream_of(plants);
    std::vector<std::size_t> waiting(plants.size()), order;
    for (const auto& below : downstream)
        if (below) ++waiting[*below];
    for (std::size_t j = 0; j < plants.size(); ++j)
        if (waiting[j] == 0) order.push_back(j);
    for (std::size_t k = 0; k < order.size(); ++k)
        if (const auto below = downstream[order[k]]; below && --waiting[*below] == 0)
            order.push_back(*below);
    return order;
}

} // namespace gdmocde::detail
