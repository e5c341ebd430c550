#include "nlp/newton_system.hpp"

#include <algorithm>

namespace gdmocde::detail {

NewtonSystem::NewtonSystem(const Record& record) : record_(record) {
    const auto variables = static_cast<Index>(record.variables.size());
    find_blocks();
    auto structure = std::make_shared<Structure>();
    std::vector<Index> place(variables + record.rows.size());
    for (const DenseBlock& block : blocks_)
        block.each_leaf([&](Index variable) { place[variable] = Record::none; });

    std::vector<std::array<Index, 2>> entries;
    Index size = 0;
    for (Index item = 0; item < place.size(); ++item) {
        if (place[item] == Record::none) continue;
        if (!blocks_.empty()) structure->items.push_back(item);
        place[item] = size++;
        entries.push_back({place[item], place[item]});
    }
    for (Index row = 0; row < record.rows.size(); ++row) {
        for (Index term = record.starts[row]; term < record.starts[row + 1]; ++term) {
            const Index variable = place[record.terms[term].variable];
            if (variable == Record::none) continue;
            if (!blocks_.empty()) structure->terms.push_back(term);
            entries.push_back({variable, place[variables + row]});
        }
    }
    for (const Record::Curvature& entry : record.curvatures)
        entries.push_back({place[entry.first], place[entry.second]});
    for (const DenseBlock& block : blocks_)
        for (const auto& [a, b] : block.entries()) entries.push_back({place[a], place[b]});
    structure->pattern = std::make_unique<LdlPattern>(size, entries, periods_of(structure->items));
    structure_ = std::move(structure);
}

void NewtonSystem::find_blocks() {
    const Record& p = record_;
    const auto rows = static_cast<Index>(p.rows.size()), own_rows = rows - p.rows_taken_up;
    if (own_rows == rows) return;
    std::vector<DenseBlock::Use> uses(p.variables.size());
    for (Index row = 0; row < own_rows; ++row) {
        for (Index term = p.starts[row]; term < p.starts[row + 1]; ++term) {
            DenseBlock::Use& use = uses[p.terms[term].variable];
            use = {use.row == Record::none, row, term};
        }
    }
    for (const Record::Curvature& entry : p.curvatures)
        uses[entry.first].may_be_leaf = uses[entry.second].may_be_leaf = false;
    for (Index first = own_rows, last = first; first < rows; first = last) {
        while (last < rows && p.rows[last].period == p.rows[first].period) ++last;
        blocks_.emplace_back(p, uses, first, last);
    }
}

std::vector<Record::Index> NewtonSystem::periods_of(const std::vector<Index>& items) const {
    if (items.empty()) return {};
    const Record& p = record_;
    // A variable goes with the first row that it enters.
    std::vector<Index> period(p.variables.size(), Record::none);
    for (Index row = 0; row < p.rows.size() - p.rows_taken_up; ++row) {
        for (Index term = p.starts[row]; term < p.starts[row + 1]; ++term) {
            Index& first = period[p.terms[term].variable];
            first = std::min(first, p.rows[row].period);
        }
    }
    for (const Record::Row& row : p.rows) period.push_back(row.period);
    std::vector<Index> periods;
    periods.reserve(items.size());
    for (const Index item : items) periods.push_back(period[item]);
    return periods;
}

bool NewtonSystem::factorise(const std::vector<double>& diagonal,
                             const std::vector<double>& derivatives,
                             const std::vector<double>& duals) {
    const auto& [items, terms, pattern] = *structure_;
    values_.assign(pattern->columns.size(), 0);
    auto slot = pattern->slots.begin();
    if (blocks_.empty()) {
        for (const double value : diagonal) values_[*slot++] = value;
        for (const double value : derivatives) values_[*slot++] += value;
    } else {
        for (const Index item : items) values_[*slot++] = diagonal[item];
        for (const Index term : terms) values_[*slot++] += derivatives[term];
    }
    // A negative dual would make the Hessian indefinite, so its row is taken as linear.
    for (const Record::Curvature& entry : record_.curvatures)
        values_[*slot++] += std::max(duals[entry.row], 0.0) * entry.value;
    eliminated_.clear();
    for (DenseBlock& block : blocks_) block.eliminate(diagonal, derivatives, eliminated_);
    for (const double value : eliminated_) values_[*slot++] += value;

    factors_.factorise(*pattern, values_);
    for (std::size_t k = 0; k < pattern->place.size(); ++k) {
        const double ratio =
            factors_.inverse_pivot(pattern->place[k]) * diagonal[blocks_.empty() ? k : items[k]];
        if (!(ratio > 0 && ratio < unlimited)) return false;
    }
    return true;
}

void NewtonSystem::solve(std::vector<double>& side) {
    const auto& [items, terms, pattern] = *structure_;
    if (blocks_.empty()) {
        factors_.solve(*pattern, side);
        return;
    }
    for (const DenseBlock& block : blocks_) block.forward(side);
    sparse_side_.resize(items.size());
    for (std::size_t k = 0; k < items.size(); ++k) sparse_side_[k] = side[items[k]];
    factors_.solve(*pattern, sparse_side_);
    for (std::size_t k = 0; k < items.size(); ++k) side[items[k]] = sparse_side_[k];
    for (const DenseBlock& block : blocks_) block.backward(side);
}

} // namespace gdmocde::detail
