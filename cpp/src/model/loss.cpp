#include "model/loss.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

namespace gdmocde::detail {

LossModel::LossModel(const Loss& loss, const std::vector<std::string>& names)
    : rows_(names.size()), diagonal_(names.size()), linear_(padded(names.size())),
      constant_(loss.B00), is_zero_(loss.B.empty() && loss.B0.empty() && loss.B00 == 0) {
    std::unordered_map<std::string, std::size_t> place;
    for (std::size_t i = 0; i < names.size(); ++i) place[names[i]] = i;
    std::vector<std::size_t> plant;
    plant.reserve(loss.plants.size());
    for (const std::string& name : loss.plants) plant.push_back(place.at(name));

    for (std::size_t a = 0; a < loss.B0.size(); ++a) linear_[plant[a]] = loss.B0[a];
    for (std::size_t a = 0; a < loss.B.size(); ++a) {
        std::vector<Entry>& row = rows_[plant[a]];
        for (std::size_t b = 0; b < loss.B.size(); ++b)
            if (const double value = (loss.B[a][b] + loss.B[b][a]) / 2; value != 0)
                row.push_back({plant[b], value});
        std::sort(row.begin(), row.end(), [](Entry x, Entry y) { return x.plant < y.plant; });
        diagonal_[plant[a]] = loss.B[a][a];
    }

    starts_.push_back(0);
    for (std::size_t first = 0; first < names.size(); first += block_size) {
        std::map<std::size_t, std::array<double, block_size>> blocks;
        for (std::size_t i = first; i < std::min(first + block_size, names.size()); ++i)
            for (const Entry& entry : rows_[i]) blocks[entry.plant][i - first] = entry.value;
        for (const auto& [column, block] : blocks) {
            columns_.push_back(column);
            blocks_.insert(blocks_.end(), block.begin(), block.end());
        }
        columns_.resize(columns_.size() + columns_.size() % 2);
        blocks_.resize(columns_.size() * block_size);
        starts_.push_back(columns_.size());
    }
}

double LossModel::entry(std::size_t plant, std::size_t other) const {
    const std::vector<Entry>& entries = rows_[plant];
    const auto found = std::lower_bound(entries.begin(), entries.end(), other,
                                        [](Entry entry, std::size_t i) { return entry.plant < i; });
    return found != entries.end() && found->plant == other ? found->value : 0;
}

double LossModel::value(const double* output) const {
    double loss = constant_;
    for (std::size_t i = 0; i < rows_.size() && !is_zero_; ++i)
        loss += output[i] * (marginal(i, output) + linear_[i]) / 2;
    return loss;
}

} // namespace gdmocde::detail
