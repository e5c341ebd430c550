#include "numeric/newton_system.hpp"

#include <algorithm>

namespace gdmocde::detail {

NewtonSystem::NewtonSystem(const Program& program) : program_(program) {
    using Index = Program::Index;
    const auto variables = static_cast<Index>(program.variables.size());
    const std::size_t size = variables + program.rows.size();
    std::vector<std::array<Index, 2>> entries;
    entries.reserve(size + program.terms.size() + program.curvatures.size());
    for (Index k = 0; k < size; ++k) entries.push_back({k, k});
    for (Index row = 0; row < program.rows.size(); ++row)
        for (Index term = program.starts[row]; term < program.starts[row + 1]; ++term)
            entries.push_back({program.terms[term].variable, variables + row});
    for (const Program::Curvature& entry : program.curvatures)
        entries.push_back({entry.first, entry.second});
    pattern_ = std::make_shared<const LdlPattern>(size, entries);
}

bool NewtonSystem::factorise(const std::vector<double>& diagonal,
                             const std::vector<double>& derivatives,
                             const std::vector<double>& multipliers) {
    values_.assign(pattern_->columns.size(), 0);
    auto slot = pattern_->slots.begin();
    for (const double value : diagonal) values_[*slot++] = value;
    for (const double value : derivatives) values_[*slot++] += value;
    // A negative multiplier would make the Hessian indefinite, so its row is taken as linear.
    for (const Program::Curvature& entry : program_.curvatures)
        values_[*slot++] += std::max(multipliers[entry.row], 0.0) * entry.value;
    factors_.factorise(*pattern_, values_);
    for (std::size_t k = 0; k < diagonal.size(); ++k)
        if (const double ratio = factors_.inverse_pivot(pattern_->place[k]) * diagonal[k];
            !(ratio > 0 && ratio < unlimited))
            return false;
    return true;
}

} // namespace gdmocde::detail
