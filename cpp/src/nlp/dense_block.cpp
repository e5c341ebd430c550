#include "nlp/dense_block.hpp"

#include <algorithm>
#include <numeric>

namespace gdmocde::detail {

DenseBlock::DenseBlock(const Record& record, const std::vector<Use>& uses, Index first, Index last)
    : first_item_(static_cast<Index>(record.variables.size()) + first), rows_(last - first) {
    // Lazy rows hold cells of one period, whose variables are numbered together.
    Index lowest = Record::none, highest = 0;
    for (Index term = record.starts[first]; term < record.starts[last]; ++term) {
        lowest = std::min(lowest, record.terms[term].variable);
        highest = std::max(highest, record.terms[term].variable);
    }
    if (lowest == Record::none) return;
    std::vector<double> coefficients(std::size_t{highest - lowest + 1} * rows_);
    const auto of = [&](Index variable) { return &coefficients[(variable - lowest) * rows_]; };
    for (Index row = first; row < last; ++row)
        for (Index term = record.starts[row]; term < record.starts[row + 1]; ++term)
            of(record.terms[term].variable)[row - first] += record.terms[term].coefficient;

    for (Index v = lowest; v <= highest; ++v)
        if (uses[v].may_be_leaf) leaves_.push_back({v, uses[v].term});
    const auto precedes = [&](const Leaf& a, const Leaf& b) {
        if (uses[a.variable].row != uses[b.variable].row)
            return uses[a.variable].row < uses[b.variable].row;
        return std::lexicographical_compare(of(a.variable), of(a.variable) + rows_, of(b.variable),
                                            of(b.variable) + rows_);
    };
    std::stable_sort(leaves_.begin(), leaves_.end(), precedes);

    for (Index k = 0; k < leaves_.size(); ++k) {
        if (k == 0 || precedes(leaves_[k - 1], leaves_[k])) {
            const Index v = leaves_[k].variable, row = uses[v].row;
            const Index item = first_item_ - first + row;
            if (row != Record::none && (others_.empty() || others_.back() != item))
                others_.push_back(item);
            const auto other = static_cast<Index>(others_.size() - 1);
            groups_.push_back({k, k, row == Record::none ? Record::none : other});
            columns_.insert(columns_.end(), of(v), of(v) + rows_);
        }
        groups_.back().last_leaf = k + 1;
    }
}

std::vector<std::array<DenseBlock::Index, 2>> DenseBlock::entries() const {
    std::vector<std::array<Index, 2>> pairs;
    for (Index a = 0; a < rows_; ++a)
        for (Index b = 0; b <= a; ++b) pairs.push_back({first_item_ + a, first_item_ + b});
    for (const Index other : others_) {
        for (Index a = 0; a < rows_; ++a) pairs.push_back({other, first_item_ + a});
        pairs.push_back({other, other});
    }
    return pairs;
}

void DenseBlock::eliminate(const std::vector<double>& diagonal,
                           const std::vector<double>& derivatives, std::vector<double>& values) {
    const std::size_t rows = rows_, start = values.size(), triangle = rows * (rows + 1) / 2;
    values.resize(start + triangle + others_.size() * (rows + 1));
    std::vector<double> gives(groups_.size());
    for (std::size_t g = 0; g < groups_.size(); ++g) {
        double across = 0, own = 0;
        for (Index k = groups_[g].first_leaf; k < groups_[g].last_leaf; ++k) {
            Leaf& leaf = leaves_[k];
            leaf.inverse = 1 / diagonal[leaf.variable];
            leaf.derivative = leaf.term == Record::none ? 0 : derivatives[leaf.term];
            gives[g] += leaf.inverse;
            across += leaf.inverse * leaf.derivative;
            own += leaf.inverse * leaf.derivative * leaf.derivative;
        }
        if (groups_[g].other == Record::none) continue;
        double* out = &values[start + triangle + groups_[g].other * (rows + 1)];
        for (std::size_t a = 0; a < rows; ++a) out[a] -= across * column(g)[a];
        out[rows] -= own;
    }
    // Four groups at a time, so that each entry is loaded and stored a quarter as often.
    constexpr std::size_t batch = 4;
    for (std::size_t g = 0; g < groups_.size(); g += batch) {
        std::array<const double*, batch> h{};
        std::array<double, batch> give{};
        for (std::size_t k = 0; k < batch; ++k) {
            h[k] = column(std::min(g + k, groups_.size() - 1));
            give[k] = g + k < groups_.size() ? gives[g + k] : 0;
        }
        double* __restrict out = &values[start];
        for (std::size_t a = 0; a < rows; out += ++a) {
            const std::array scaled{give[0] * h[0][a], give[1] * h[1][a], give[2] * h[2][a],
                                    give[3] * h[3][a]};
            for (std::size_t b = 0; b <= a; ++b)
                out[b] -= (scaled[0] * h[0][b] + scaled[1] * h[1][b]) +
                          (scaled[2] * h[2][b] + scaled[3] * h[3][b]);
        }
    }
}

void DenseBlock::forward(std::vector<double>& side) const {
    double* __restrict rows = &side[first_item_];
    for (std::size_t g = 0; g < groups_.size(); ++g) {
        double moved = 0, across = 0;
        for (Index k = groups_[g].first_leaf; k < groups_[g].last_leaf; ++k) {
            const double move = leaves_[k].inverse * side[leaves_[k].variable];
            moved += move;
            across += move * leaves_[k].derivative;
        }
        const double* h = column(g);
        for (std::size_t a = 0; a < rows_; ++a) rows[a] -= moved * h[a];
        if (groups_[g].other != Record::none) side[others_[groups_[g].other]] -= across;
    }
}

void DenseBlock::backward(std::vector<double>& side) const {
    for (std::size_t g = 0; g < groups_.size(); ++g) {
        const Group& group = groups_[g];
        const double lazy =
            std::transform_reduce(column(g), column(g) + rows_, &side[first_item_], 0.0);
        const double other = group.other == Record::none ? 0 : side[others_[group.other]];
        for (Index k = group.first_leaf; k < group.last_leaf; ++k) {
            const Leaf& leaf = leaves_[k];
            double& value = side[leaf.variable];
            value = leaf.inverse * (value - lazy - leaf.derivative * other);
        }
    }
}

} // namespace gdmocde::detail
